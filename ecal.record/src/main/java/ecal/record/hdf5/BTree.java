package ecal.record.hdf5;

import ecal.record.io.Fields;
import ecal.record.io.Inputs;
import ecal.record.io.Unreadable;
import ecal.record.model.Order;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;

/**
 * A B-tree of version 2, whose inner nodes hold records too. Immutable.
 *
 * <pre>
 * header  "BTHD", [2], a node's size u32, a record's size u16, depth u16, [2], the root's address, its records u16
 * node    "BTIN" or "BTLF", [2], records, in an inner one a child around each, checksum u32
 * child   address, its records, and above the lowest level those of its subtree; each as wide as its greatest value needs
 * </pre>
 */
final class BTree {
    private static final int NODE_HEAD = 6;
    private static final int NODE_OVERHEAD = NODE_HEAD + Integer.BYTES;
    private static final int MAX_DEPTH = 10;
    private static final int MAX_NODE_BYTES = 1 << 12;

    private final Inputs.Input file;
    private final int recordSize;
    private final int countWidth;
    /** The size of a child's entry, by the depth of its parent. */
    private final int[] childSizes;

    private final long root;
    private final int rootCount;

    BTree(Inputs.Input file, long address) {
        this.file = file;
        Fields head = file.fields("a tree", address, 26);
        Unreadable.require(head.matches(Hdf5.BTREE), "a tree is damaged");
        long room = head.skip(2).u32() - NODE_OVERHEAD;
        recordSize = head.u16();
        childSizes = new int[head.u16() + 1];
        root = head.skip(2).u64();
        rootCount = head.u16();
        Unreadable.require(
                recordSize > 0 && room >= recordSize && room < MAX_NODE_BYTES && childSizes.length <= MAX_DEPTH,
                "a tree has an impossible shape");
        long mostBelow = room / recordSize;
        countWidth = width(mostBelow);
        for (int depth = 1; depth < childSizes.length; depth++) {
            childSizes[depth] = Long.BYTES + countWidth + (depth == 1 ? 0 : width(mostBelow));
            long most = (room - childSizes[depth]) / (recordSize + childSizes[depth]);
            mostBelow = (most + 1) * mostBelow + most;
        }
    }

    boolean isEmpty() {
        return rootCount == 0;
    }

    /** The records whose keys lie within two bounds, which are included. */
    List<Fields> between(long low, long high, ToLongFunction<Fields> key) {
        Search search = new Search(low, high, key, new ArrayList<>(), new HashSet<>());
        if (!isEmpty()) {
            visit(search, root, rootCount, childSizes.length - 1);
        }
        return search.found();
    }

    private record Search(long low, long high, ToLongFunction<Fields> key, List<Fields> found, Set<Long> seen) {}

    private void visit(Search search, long address, long count, int depth) {
        Unreadable.require(search.seen().add(address), "a tree has a cycle");
        long recordBytes = count * recordSize;
        long size = NODE_HEAD + recordBytes + (count + 1) * childSizes[depth];
        Unreadable.require(
                size <= MAX_NODE_BYTES && search.found().size() + search.seen().size() <= Group.MAX_LISTED,
                "a tree has too many records");
        Fields node = file.fields("a tree's node", address, size);
        Unreadable.require(node.matches(depth == 0 ? Hdf5.LEAF : Hdf5.INNER), "a tree's node is damaged");
        Fields records = node.skip(2).part(recordBytes);
        long first = Order.firstAtOrAfter(
                search.low(),
                count,
                i -> search.key().applyAsLong(records.copy().skip(i * recordSize)));
        records.skip(first * recordSize);
        node.skip(first * childSizes[depth]);
        for (long i = first; i <= count; i++) {
            if (depth > 0) {
                Fields child = node.part(childSizes[depth]);
                visit(search, child.u64(), child.unsigned(countWidth), depth - 1);
            }
            if (i == count || search.key().applyAsLong(records.copy()) > search.high()) {
                return;
            }
            search.found().add(records.part(recordSize));
        }
    }

    private static int width(long greatest) {
        return (Long.SIZE - 1 - Long.numberOfLeadingZeros(greatest)) / Byte.SIZE + 1;
    }
}
