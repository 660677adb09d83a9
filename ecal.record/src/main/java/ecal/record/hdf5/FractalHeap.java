package ecal.record.hdf5;

import ecal.record.io.Fields;
import ecal.record.io.Inputs;
import ecal.record.io.Unreadable;
import java.util.List;

/**
 * A heap whose blocks lie in a table. After the second row, each row's blocks are twice as large, and one above the largest
 * size is a table itself. A huge object lies apart, and a tree finds it. Immutable.
 *
 * <pre>
 * header  "FRHP", [3], the filters' size u16, [13], the huge objects' tree, [80], columns u16, the first blocks' size,
 *         the largest size, an offset's bits u16, [2], the root's address, its rows u16 or 0 for a plain block
 * table   "FHIB", [9], its offset, the blocks' addresses
 * id      kind in bits 4 and 5, then an offset and a length, or the number of a huge object
 * huge    address, length, number
 * </pre>
 */
final class FractalHeap {
    private static final int TABLE_HEAD = 13;
    private static final int HUGE = 1;

    private final Inputs.Input file;
    private final long hugeTree;
    private final int columns;
    private final long firstSize;
    private final long largestSize;
    private final int offsetWidth;
    private final long root;
    private final boolean hasTable;

    FractalHeap(Inputs.Input file, long address) {
        this.file = file;
        Fields head = file.fields("a heap", address, 142);
        Unreadable.require(head.matches(Hdf5.FRACTAL_HEAP), "a heap is damaged");
        if (head.skip(3).u16() != 0) {
            throw Hdf5.unsupported("filters, such as compression");
        }
        hugeTree = head.skip(13).u64();
        columns = head.skip(80).u16();
        firstSize = head.u64();
        largestSize = head.u64();
        offsetWidth = Math.ceilDiv(head.u16(), Byte.SIZE);
        root = head.skip(2).u64();
        hasTable = head.u16() > 0;
        Unreadable.require(
                columns > 0 && firstSize > 0 && firstSize <= largestSize && firstSize < 1L << 32 && offsetWidth < 7,
                "a heap has an impossible shape");
    }

    Fields get(Fields id) {
        int kind = id.u8() >> 4;
        if (kind == HUGE) {
            long number = id.unsigned(id.remaining());
            List<Fields> found = new BTree(file, hugeTree)
                    .between(
                            number,
                            number,
                            record -> record.skip(2L * Long.BYTES).u64());
            Unreadable.require(!found.isEmpty(), "a heap lacks an object");
            return file.fields(
                    "an attribute", found.getFirst().u64(), found.getFirst().u64());
        }
        Unreadable.require(kind == 0, "a heap's id is damaged");
        long offset = id.unsigned(offsetWidth);
        long block = root;
        // Each step takes at least one row off the offset.
        for (boolean isTable = hasTable; isTable; ) {
            int row = Long.SIZE - Long.numberOfLeadingZeros(offset / (columns * firstSize));
            long size = firstSize << Math.max(0, row - 1);
            offset -= row == 0 ? 0 : columns * size;
            long entry = (long) row * columns + offset / size;
            block = file.fields("a heap's table", block + TABLE_HEAD + offsetWidth + entry * Long.BYTES, Long.BYTES)
                    .u64();
            offset %= size;
            isTable = size > largestSize;
        }
        return file.fields("a heap's object", block + offset, id.unsigned(id.remaining()));
    }
}
