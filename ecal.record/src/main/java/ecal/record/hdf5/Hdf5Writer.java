package ecal.record.hdf5;

import static java.nio.charset.StandardCharsets.US_ASCII;

import ecal.record.io.Output;
import ecal.record.io.Packet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Writes an HDF5 file whose root group holds contiguous datasets. Only their names and addresses stay in memory. */
final class Hdf5Writer {
    /** What a header message holds, less an attribute's name, type and shape. */
    static final int MAX_ATTRIBUTE_BYTES = 0x10000 - 128;

    private static final int LEAF_K = 4;
    private static final int NODE_K = 16;
    private static final int LEAF_BYTES = Long.BYTES + 2 * LEAF_K * Hdf5.SYMBOL_BYTES;
    private static final int NODE_BYTES = Hdf5.NODE_HEAD_BYTES + (4 * NODE_K + 1) * Long.BYTES;
    private static final int BUFFER_BYTES = 1 << 16;
    private static final int SIGNED = 8;
    /** The offset of a heap's free list, if it has none. */
    private static final int NO_FREE_LIST = 1;

    private record Member(String name, long address) {}

    /** Something in the tree, with the heap offset of the last name at or below it. */
    private record Child(long address, long lastName) {}

    private final Output output;
    private final Packet buffer = new Packet();
    private final List<Member> members = new ArrayList<>();

    Hdf5Writer(Output output) {
        this.output = output;
        buffer.bytes(new byte[Hdf5.SUPERBLOCK_BYTES]);
    }

    long size() {
        return output.position() + buffer.size();
    }

    /** Names are ASCII. */
    void addBytes(String name, byte[] array, int offset, int length) {
        add(
                name,
                array,
                offset,
                length,
                message(Hdf5.DATASPACE, space(length)).bytes(message(Hdf5.DATATYPE, integer(Byte.BYTES, 0))),
                2);
    }

    void addText(String name, byte[] text) {
        add(
                name,
                text,
                0,
                text.length,
                message(Hdf5.DATASPACE, space()).bytes(message(Hdf5.DATATYPE, string(text.length))),
                2);
    }

    void addTable(String name, Packet cells, int columns, Map<String, byte[]> attributes) {
        Packet messages = message(Hdf5.DATASPACE, space(cells.size() / Long.BYTES / columns, columns))
                .bytes(message(Hdf5.DATATYPE, integer(Long.BYTES, SIGNED)));
        add(name, cells.array(), 0, cells.size(), messages.bytes(attributes(attributes)), 2 + attributes.size());
    }

    /** Writes the root group with its text attributes. Until then the file is unreadable. */
    void finish(Map<String, byte[]> attributes) {
        members.sort(Comparator.comparing(Member::name));
        Packet names = new Packet().u64(0);
        List<Child> level = new ArrayList<>();
        for (int from = 0; from < members.size(); from += 2 * LEAF_K) {
            List<Member> some = members.subList(from, Math.min(members.size(), from + 2 * LEAF_K));
            Packet leaf = new Packet().bytes(Hdf5.SYMBOLS).u16(1).u16(some.size());
            long name = 0;
            for (Member member : some) {
                name = names.size();
                names.bytes(member.name().getBytes(US_ASCII)).u8(0).padTo(Hdf5.ALIGNMENT);
                leaf.u64(name).u64(member.address()).u64(0).u64(0).u64(0);
            }
            level.add(new Child(append(leaf.padTo(LEAF_BYTES)), name));
        }
        int height = 0;
        do {
            level = appendLevel(level, height++);
        } while (level.size() > 1);
        long tree = level.getFirst().address();
        Packet head = new Packet().bytes(Hdf5.HEAP).u32(0).u64(names.size()).u64(NO_FREE_LIST);
        long heap = append(head.u64(size() + head.size() + Long.BYTES).bytes(names));
        long root = appendHeader(
                message(Hdf5.SYMBOL_TABLE, new Packet().u64(tree).u64(heap)).bytes(attributes(attributes)),
                1 + attributes.size());
        flush();
        Packet superblock = new Packet()
                .bytes(Hdf5.SIGNATURE)
                .u32(0)
                .u8(0)
                .u8(Long.BYTES)
                .u8(Long.BYTES)
                .u8(0)
                .u16(LEAF_K)
                .u16(NODE_K)
                .u32(0);
        superblock.u64(0).u64(Hdf5.NO_ADDRESS).u64(size()).u64(Hdf5.NO_ADDRESS);
        output.writeAtStart(superblock.u64(0).u64(root).u64(1).u64(tree).u64(heap));
    }

    /** Returns the nodes, of which there is one even without children. */
    private List<Child> appendLevel(List<Child> children, int height) {
        List<Child> nodes = new ArrayList<>();
        long key = 0;
        for (int from = 0; from == 0 || from < children.size(); from += 2 * NODE_K) {
            int to = Math.min(children.size(), from + 2 * NODE_K);
            Packet node = new Packet().bytes(Hdf5.TREE).u8(0).u8(height).u16(to - from);
            node.u64(from == 0 ? Hdf5.NO_ADDRESS : size() - NODE_BYTES)
                    .u64(to == children.size() ? Hdf5.NO_ADDRESS : size() + NODE_BYTES)
                    .u64(key);
            for (Child child : children.subList(from, to)) {
                key = child.lastName();
                node.u64(child.address()).u64(key);
            }
            nodes.add(new Child(append(node.padTo(NODE_BYTES)), key));
        }
        return nodes;
    }

    private void add(String name, byte[] array, int offset, int length, Packet messages, int count) {
        long address = length == 0 ? Hdf5.NO_ADDRESS : size();
        if (length < BUFFER_BYTES) {
            buffer.bytes(array, offset, length);
        } else {
            flush();
            output.write(array, offset, length);
        }
        buffer.bytes(new byte[(int) (Hdf5.aligned(length) - length)]);
        messages.bytes(message(
                Hdf5.LAYOUT, new Packet().u8(3).u8(Hdf5.CONTIGUOUS).u64(address).u64(length)));
        members.add(new Member(name, appendHeader(messages, count + 1)));
    }

    private long appendHeader(Packet messages, int count) {
        return append(new Packet()
                .u16(1)
                .u16(count)
                .u32(1)
                .u32(messages.size())
                .u32(0)
                .bytes(messages));
    }

    /** Returns the address. */
    private long append(Packet bytes) {
        long address = size();
        if (buffer.bytes(bytes).size() >= BUFFER_BYTES) {
            flush();
        }
        return address;
    }

    private void flush() {
        output.write(buffer);
        buffer.clear();
    }

    private static Packet attributes(Map<String, byte[]> attributes) {
        Packet messages = new Packet();
        new TreeMap<>(attributes).forEach((name, value) -> {
            byte[] text = value.length == 0 ? new byte[1] : value;
            Packet type = string(text.length);
            Packet shape = space();
            Packet body =
                    new Packet().u16(1).u16(name.length() + 1).u16(type.size()).u16(shape.size());
            body.bytes(name.getBytes(US_ASCII))
                    .u8(0)
                    .padTo(Hdf5.ALIGNMENT)
                    .bytes(type)
                    .bytes(shape)
                    .bytes(text);
            messages.bytes(message(Hdf5.ATTRIBUTE, body));
        });
        return messages;
    }

    private static Packet message(int type, Packet body) {
        return new Packet()
                .u16(type)
                .u16(body.padTo(Hdf5.ALIGNMENT).size())
                .u32(0)
                .bytes(body);
    }

    private static Packet space(long... lengths) {
        Packet space = new Packet().u8(1).u8(lengths.length).padTo(Hdf5.ALIGNMENT);
        Arrays.stream(lengths).forEach(space::u64);
        return space;
    }

    private static Packet integer(int width, int flags) {
        return datatype(Hdf5.INTEGER, flags, width).u16(0).u16(width * Byte.SIZE);
    }

    private static Packet string(int length) {
        return datatype(Hdf5.STRING, 0, length);
    }

    /** The upper half of the first byte is the version. */
    private static Packet datatype(int kind, int flags, int size) {
        return new Packet().u8(0x10 | kind).u8(flags).u16(0).u32(size);
    }
}
