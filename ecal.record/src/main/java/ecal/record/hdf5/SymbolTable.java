package ecal.record.hdf5;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import ecal.record.io.Fields;
import ecal.record.io.Inputs;
import ecal.record.io.Unreadable;
import ecal.record.model.Order;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A group of the oldest kind, whose members are in a B-tree of version 1. Immutable. */
final class SymbolTable implements Group {
    private static final int SOFT_LINK = 2;
    private static final int ANY_LEVEL = -1;

    private final Inputs.Input file;
    private final long root;
    private final long names;
    private final long namesSize;

    /** The children of a node: for each its address, and the last name below it. */
    private record Node(int level, int count, Fields entries) {
        long child(long index) {
            return entries.copy().skip(2 * Long.BYTES * index).u64();
        }

        long lastName(long index) {
            return entries.copy().skip(2 * Long.BYTES * index + Long.BYTES).u64();
        }
    }

    SymbolTable(Inputs.Input file, long root, long heap) {
        this.file = file;
        this.root = root;
        Fields head = file.fields("a group's heap", heap, 32);
        Unreadable.require(head.matches(Hdf5.HEAP), "a group's heap is damaged");
        namesSize = head.skip(4).u64();
        names = head.skip(Long.BYTES).u64();
        Unreadable.require(file.holds(names, namesSize), "a group's names lie outside the file");
    }

    @Override
    public Optional<Header> find(String name) {
        byte[] wanted = (name + '\0').getBytes(ISO_8859_1);
        long address = root;
        int level = ANY_LEVEL;
        do {
            Node node = node(address, level);
            long index = Order.firstAtOrAfter(0, node.count(), i -> compare(node.lastName(i), wanted));
            if (index == node.count()) {
                return Optional.empty();
            }
            address = node.child(index);
            level = node.level() - 1;
        } while (level >= 0);
        Fields symbols = symbols(address);
        int count = symbols.remaining() / Hdf5.SYMBOL_BYTES;
        long index = Order.firstAtOrAfter(
                0,
                count,
                i -> compare(symbols.copy().skip(i * Hdf5.SYMBOL_BYTES).u64(), wanted));
        return index < count && compare(symbols.skip(index * Hdf5.SYMBOL_BYTES).u64(), wanted) == 0
                ? Optional.of(target(symbols))
                : Optional.empty();
    }

    @Override
    public boolean isEmpty() {
        return node(root, ANY_LEVEL).count() == 0;
    }

    @Override
    public List<String> shortNames() {
        List<String> found = new ArrayList<>();
        list(node(root, ANY_LEVEL), found, new HashSet<>());
        return found;
    }

    private void list(Node node, List<String> found, Set<Long> seen) {
        for (int i = 0; i < node.count(); i++) {
            Unreadable.require(seen.add(node.child(i)), "a group's tree has a cycle");
            Unreadable.require(found.size() + seen.size() <= MAX_LISTED, "a topic has too many publishers");
            if (node.level() > 0) {
                list(node(node.child(i), node.level() - 1), found, seen);
                continue;
            }
            for (Fields symbols = symbols(node.child(i));
                    symbols.remaining() > 0;
                    symbols.skip(Hdf5.SYMBOL_BYTES - Long.BYTES)) {
                found.add(new String(name(symbols.u64(), 32), ISO_8859_1).replaceFirst("(?s)\0.*", ""));
            }
        }
    }

    /** Each step down must lower the level, so that no search goes round in a circle. */
    private Node node(long address, int expectedLevel) {
        Fields head = file.fields("a group's tree", address, Long.BYTES);
        Unreadable.require(head.matches(Hdf5.TREE) && head.u8() == 0, "a group's tree is damaged");
        int level = head.u8();
        Unreadable.require(expectedLevel == ANY_LEVEL || level == expectedLevel, "a group's tree has a cycle");
        int count = head.u16();
        return new Node(
                level,
                count,
                file.fields("a group's tree", address + Hdf5.NODE_HEAD_BYTES + Long.BYTES, 2L * Long.BYTES * count));
    }

    private Fields symbols(long address) {
        Fields head = file.fields("a group's members", address, Long.BYTES);
        Unreadable.require(head.matches(Hdf5.SYMBOLS), "a group's members are damaged");
        return file.fields(
                "a group's members", address + Long.BYTES, (long) head.skip(2).u16() * Hdf5.SYMBOL_BYTES);
    }

    private Header target(Fields symbolAfterName) {
        long address = symbolAfterName.u64();
        if (symbolAfterName.u32() == SOFT_LINK) {
            throw Hdf5.unsupported("soft links");
        }
        return new Header(file, address);
    }

    /** The wanted name has its terminator, which sorts first, so what follows a shorter name never counts. */
    private int compare(long nameOffset, byte[] wanted) {
        return Arrays.compareUnsigned(name(nameOffset, wanted.length), wanted);
    }

    private byte[] name(long offset, int length) {
        Unreadable.require(offset >= 0 && offset < namesSize, "a name lies outside its heap");
        return file.bytes("a name", names + offset, Math.min(length, namesSize - offset));
    }
}
