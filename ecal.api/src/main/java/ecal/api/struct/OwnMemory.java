package ecal.api.struct;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * The memory of a tracking writer. Each variable field has a block of its own, which grows on demand and is kept for
 * later lengths, so that no change moves another field. In place of an offset, a slot holds the number of its block.
 * Block 0 is the fixed part.
 */
final class OwnMemory implements WriterMemory {
    /** An address in the log is a block's number and an offset in it. */
    private static final int BLOCK_SHIFT = 32;

    /** Memory that was handed out grows by this factor, as what it leaves behind must be watched. */
    private static final int EXPOSED_GROWTH = 4;

    final MemorySegment fixed;
    final ChangeLog log;
    final Exposure exposure = new Exposure();
    private final List<Block> blocks = new ArrayList<>();

    private static final class Block {
        MemorySegment memory;
        /** Where the last full write has put it, and how many bytes. */
        long packedAt;

        long packed;
        long elementSize;
        boolean exposed;

        Block(MemorySegment memory) {
            this.memory = memory;
        }
    }

    OwnMemory(Shape shape) {
        fixed = Arena.ofAuto().allocate(shape.size(), Long.BYTES);
        log = new ChangeLog(shape, fixed);
        blocks.add(new Block(fixed));
        blocks.getFirst().packed = shape.size();
    }

    @Override
    public MemorySegment memoryOf(MemorySegment holder, long slot) {
        return blocks.get(number(holder, slot)).memory;
    }

    @Override
    public long startOf(MemorySegment holder, long slot) {
        return 0;
    }

    @Override
    public void packedAt(MemorySegment holder, long slot, long offset) {
        if (number(holder, slot) != 0) {
            Block block = blocks.get(number(holder, slot));
            block.packedAt = offset;
            block.packed = StructData.count(holder, slot) * block.elementSize;
        }
    }

    @Override
    public long addressOf(MemorySegment holder, long slot) {
        return (long) number(holder, slot) << BLOCK_SHIFT;
    }

    @Override
    public void resize(String label, Shape.Field field, MemorySegment holder, long slot, int count) {
        int before = StructData.count(holder, slot);
        if (number(holder, slot) == 0) {
            blocks.add(new Block(MemorySegment.NULL));
            StructData.setSlot(holder, slot, blocks.size() - 1, 0);
        }
        Block block = blocks.get(number(holder, slot));
        long size = field.type().size();
        block.elementSize = size;
        if (count * size > block.memory.byteSize()) {
            long capacity = block.exposed ? EXPOSED_GROWTH * size * count : 2 * block.memory.byteSize();
            move(label, block, Math.clamp(capacity, count * size, field.length() * size));
        }
        clear(field.type(), block.memory, before * size, count - before);
        StructData.setSlot(holder, slot, number(holder, slot), count);
        log.forget();
    }

    /** Gives a variable array room to grow, before the first segment of it is handed out. */
    void reserve(String label, Shape.Field field, MemorySegment holder, long slot) {
        Block block = blocks.get(number(holder, slot));
        long capacity =
                Math.min((long) EXPOSED_GROWTH * StructData.count(holder, slot), field.length()) * block.elementSize;
        if (!block.exposed && capacity > block.memory.byteSize()) {
            move(label, block, capacity);
        }
    }

    /** Notes that the program gets a range of the log's addresses as a segment. */
    void expose(long address, long size) {
        if (size > 0) {
            blocks.get((int) (address >>> BLOCK_SHIFT)).exposed = true;
            exposure.add(address, size);
        }
    }

    /** Precedes a full write, which leaves out the blocks of elements that have gone. */
    void unpack() {
        for (int i = 1; i < blocks.size(); i++) {
            blocks.get(i).packed = 0;
        }
    }

    /** Copies a range of the log's addresses, as far as it is in use, into a message whose lengths are the present ones. */
    void copy(long address, long size, MemorySegment message) {
        Block block = blocks.get((int) (address >>> BLOCK_SHIFT));
        long offset = (int) address;
        if (offset < block.packed) {
            MemorySegment.copy(
                    block.memory, offset, message, block.packedAt + offset, Math.min(size, block.packed - offset));
        }
    }

    private void move(String label, Block block, long capacity) {
        MemorySegment next = Arena.ofAuto().allocate(capacity, Long.BYTES).copyFrom(block.memory);
        if (block.exposed) {
            exposure.watch(label, block.memory, () -> block.memory);
        }
        block.memory = next;
    }

    /** Zeroes elements, whose variable fields keep their blocks. */
    private static void clear(FieldType type, MemorySegment memory, long start, int count) {
        if (!(type instanceof Shape shape && shape.hasData())) {
            StructData.zero(memory, start, count * type.size());
            return;
        }
        for (int i = 0; i < count; i++) {
            long base = start + i * shape.size();
            for (int index = 0; index < shape.fieldCount(); index++) {
                Shape.Field field = shape.field(index);
                long at = base + field.offset();
                if (field.isVariable()) {
                    StructData.setSlot(memory, at, number(memory, at), 0);
                } else {
                    clear(field.type(), memory, at, field.count(memory, base));
                }
            }
        }
    }

    private static int number(MemorySegment holder, long slot) {
        return holder.get(StructFields.INT, slot);
    }
}
