package ecal.record.hdf5;

import static java.nio.charset.StandardCharsets.US_ASCII;

import ecal.record.io.Fields;
import ecal.record.io.Inputs;
import ecal.record.io.Unreadable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.LongUnaryOperator;

/** The object header of a group or a dataset. */
final class Header {
    private static final int MAX_BYTES = 1 << 20;
    private static final int SHARED = 2;
    private static final int HAS_ORDER = 4;
    private static final int HAS_LIMITS = 16;
    private static final int HAS_TIMES = 32;
    private static final int NULL_SPACE = 2;
    private static final int VARIABLE_LENGTH = 9;

    private record Message(int type, Fields body) {}

    /** The bytes of a dataset. */
    record Extent(long address, long size) {}

    private final Inputs.Input file;
    /** Whether it has version 2, with a checksum. */
    private final boolean checked;

    private final int orderBytes;
    private final List<Message> messages = new ArrayList<>();

    Header(Inputs.Input file, long address) {
        this.file = file;
        Fields prefix = file.fields("an object header", address, Hdf5.HEADER_BYTES);
        int version = prefix.u8();
        Unreadable.require(version == 1 || version == 'O', "an object header is damaged");
        checked = version == 'O';
        int flags = checked ? prefix.skip(4).u8() : 0;
        orderBytes = (flags & HAS_ORDER) == 0 ? 0 : Short.BYTES;
        Deque<Extent> blocks = new ArrayDeque<>();
        int start = 0;
        if (checked) {
            int width = 1 << (flags & 3);
            start = 6 + ((flags & HAS_TIMES) == 0 ? 0 : 16) + ((flags & HAS_LIMITS) == 0 ? 0 : 4) + width;
            long size = file.fields("an object header", address + start - width, width)
                    .unsigned(width);
            blocks.add(new Extent(address, start + size + Integer.BYTES));
        } else {
            blocks.add(new Extent(address + Hdf5.HEADER_BYTES, prefix.skip(7).u32()));
        }
        // The bound on the sum also ends a cycle of continuations, each of which has a size.
        for (long left = MAX_BYTES; !blocks.isEmpty(); ) {
            Extent block = blocks.remove();
            Unreadable.require(
                    block.size() >= 0 && block.size() <= left, "an object header has a cycle, or more than 1 MiB");
            left -= block.size();
            byte[] bytes = file.bytes("an object header", block.address(), block.size());
            Fields rest = checked ? checkedMessages(bytes, start) : new Fields(bytes);
            start = Integer.BYTES;
            while (rest.remaining() >= (checked ? Integer.BYTES + orderBytes : Hdf5.ALIGNMENT)) {
                take(rest, blocks);
            }
        }
    }

    /** The members of this group. */
    Group group() {
        if (!bodies(Hdf5.LINK_INFO).isEmpty()) {
            return new Links(file, new NamedMessages(file, bodies(Hdf5.LINK), bodies(Hdf5.LINK_INFO), true));
        }
        Fields table = body(Hdf5.SYMBOL_TABLE, "an object that should be a group is none");
        return new SymbolTable(file, table.u64(), table.u64());
    }

    /** Where this dataset's integers are, which must have a width. */
    Extent integers(int width) {
        Fields type = body(Hdf5.DATATYPE, "a dataset has no type");
        int kind = type.u8() & 15;
        boolean bigEndian = (type.u8() & 1) != 0;
        if (kind != Hdf5.INTEGER || type.skip(2).u32() != width) {
            throw Hdf5.unsupported("another type where integers of " + width * Byte.SIZE + " bits belong");
        }
        if (bigEndian && width > 1) {
            throw Hdf5.unsupported("big-endian integers");
        }
        return extent(width);
    }

    /** The raw bytes of this dataset's text. */
    byte[] text() {
        // An empty one is typed as bytes.
        Extent extent = extent(dataSize(1) == 0 ? 0 : textWidth(body(Hdf5.DATATYPE, "a dataset has no type")));
        return emptyIfNul(file.bytes("a text", extent.address(), extent.size()));
    }

    /** The raw bytes of a text attribute. */
    Optional<byte[]> attribute(String name) {
        byte[] wanted = (name + '\0').getBytes(US_ASCII);
        NamedMessages attributes = new NamedMessages(file, bodies(Hdf5.ATTRIBUTE), bodies(Hdf5.ATTRIBUTE_INFO), false);
        for (Fields body : attributes.candidates(name.getBytes(US_ASCII))) {
            int version = body.u8();
            if (version < 1 || version > 3) {
                throw Hdf5.unsupported("attributes of version " + version);
            }
            LongUnaryOperator padded = version == 1 ? Hdf5::aligned : size -> size;
            int nameSize = body.skip(1).u16();
            int typeSize = body.u16();
            int spaceSize = body.u16();
            if (Arrays.equals(
                    body.skip(version == 3 ? 1 : 0)
                            .part(padded.applyAsLong(nameSize))
                            .bytes(nameSize),
                    wanted)) {
                long width = textWidth(body.part(padded.applyAsLong(typeSize)));
                return Optional.of(emptyIfNul(body.bytes(size(body.part(padded.applyAsLong(spaceSize)), width))));
            }
        }
        return Optional.empty();
    }

    private static Fields checkedMessages(byte[] block, int start) {
        Fields all = new Fields(block).skip(start);
        Fields messages = all.part(all.remaining() - (long) Integer.BYTES);
        Unreadable.require(
                all.u32() == Lookup3.of(block, block.length - Integer.BYTES), "an object header's checksum is wrong");
        return messages;
    }

    private void take(Fields rest, Deque<Extent> blocks) {
        int type = checked ? rest.u8() : rest.u16();
        int size = rest.u16();
        int flags = rest.u8();
        Fields body = rest.skip(checked ? orderBytes : 3).part(size);
        if ((flags & SHARED) != 0) {
            throw Hdf5.unsupported("shared header messages");
        }
        switch (type) {
            case Hdf5.CONTINUATION -> blocks.add(new Extent(body.u64(), body.u64()));
            case Hdf5.FILTERS -> throw Hdf5.unsupported("filters, such as compression");
            case Hdf5.EXTERNAL_FILES -> throw Hdf5.unsupported("external storage");

            default -> messages.add(new Message(type, body));
        }
    }

    private Fields body(int type, String whenAbsent) {
        for (Message message : messages) {
            if (message.type() == type) {
                return message.body().copy();
            }
        }
        throw new Unreadable(whenAbsent);
    }

    private List<Fields> bodies(int type) {
        return messages.stream()
                .filter(message -> message.type() == type)
                .map(message -> message.body().copy())
                .toList();
    }

    private long dataSize(long width) {
        return size(body(Hdf5.DATASPACE, "a dataset has no shape"), width);
    }

    private Extent extent(long width) {
        long size = dataSize(width);
        Fields layout = body(Hdf5.LAYOUT, "a dataset has no layout");
        int version = layout.u8();
        if (version < 3 || version > 5) {
            throw Hdf5.unsupported("data layouts of version " + version);
        }
        int kind = layout.u8();
        if (kind != Hdf5.CONTIGUOUS) {
            throw Hdf5.unsupported(kind == 0 ? "compact datasets" : "chunked datasets");
        }
        if (size == 0) {
            return new Extent(0, 0);
        }
        Extent extent = new Extent(layout.u64(), layout.u64());
        Unreadable.require(
                extent.size() == size && file.holds(extent.address(), size),
                "a dataset does not have the bytes that it states");
        return extent;
    }

    private static long size(Fields space, long width) {
        int version = space.u8();
        int rank = space.u8();
        boolean isNull = space.skip(1).u8() == NULL_SPACE && version == 2;
        if (version != 1 && version != 2) {
            throw Hdf5.unsupported("dataspaces of version " + version);
        }
        space.skip(version == 1 ? Integer.BYTES : 0);
        long size = isNull ? 0 : width;
        for (int i = 0; i < rank; i++) {
            long length = space.u64();
            Unreadable.require(
                    length >= 0 && (size == 0 || length <= Long.MAX_VALUE / size), "a shape is impossibly large");
            size *= length;
        }
        return size;
    }

    private static long textWidth(Fields type) {
        int kind = type.u8() & 15;
        if (kind != Hdf5.STRING) {
            throw Hdf5.unsupported(
                    kind == VARIABLE_LENGTH ? "strings of variable length" : "another type where a string belongs");
        }
        return type.skip(3).u32();
    }

    /** HDF5 has no string of length 0. */
    private static byte[] emptyIfNul(byte[] text) {
        return text.length == 1 && text[0] == 0 ? new byte[0] : text;
    }
}
