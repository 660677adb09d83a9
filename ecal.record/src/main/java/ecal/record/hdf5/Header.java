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

/** The object header of a group or a dataset. */
final class Header {
    private static final int MAX_BYTES = 1 << 20;
    private static final int SHARED = 2;
    private static final int NULL_SPACE = 2;
    private static final int VARIABLE_LENGTH = 9;

    private record Message(int type, Fields body) {}

    /** The bytes of a dataset. */
    record Extent(long address, long size) {}

    private final Inputs.Input file;
    private final List<Message> messages = new ArrayList<>();

    Header(Inputs.Input file, long address) {
        this.file = file;
        Fields prefix = file.fields("an object header", address, Hdf5.HEADER_BYTES);
        int version = prefix.u8();
        if (version == 'O') {
            throw Hdf5.unsupported("object headers of version 2");
        }
        Unreadable.require(version == 1, "an object header is damaged");
        Deque<Extent> blocks = new ArrayDeque<>(
                List.of(new Extent(address + Hdf5.HEADER_BYTES, prefix.skip(7).u32())));
        // The bound on the sum also ends a cycle of continuations, each of which has a size.
        for (long left = MAX_BYTES; !blocks.isEmpty(); ) {
            Extent block = blocks.remove();
            Unreadable.require(
                    block.size() >= 0 && block.size() <= left, "an object header has a cycle, or more than 1 MiB");
            left -= block.size();
            for (Fields rest = file.fields("an object header", block.address(), block.size());
                    rest.remaining() >= Hdf5.ALIGNMENT; ) {
                take(rest, blocks);
            }
        }
    }

    /** The members of this group. */
    Group group() {
        Fields table = body(Hdf5.SYMBOL_TABLE, "an object that should be a group is none");
        return new Group(file, table.u64(), table.u64());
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
        for (Message message : messages) {
            if (message.type() != Hdf5.ATTRIBUTE) {
                continue;
            }
            Fields body = message.body().copy();
            int version = body.u8();
            if (version != 1) {
                throw Hdf5.unsupported("attributes of version " + version);
            }
            int nameSize = body.skip(1).u16();
            int typeSize = body.u16();
            int spaceSize = body.u16();
            if (Arrays.equals(body.part(Hdf5.aligned(nameSize)).bytes(nameSize), wanted)) {
                long width = textWidth(body.part(Hdf5.aligned(typeSize)));
                return Optional.of(emptyIfNul(body.bytes(size(body.part(Hdf5.aligned(spaceSize)), width))));
            }
        }
        return Optional.empty();
    }

    private void take(Fields rest, Deque<Extent> blocks) {
        int type = rest.u16();
        int size = rest.u16();
        int flags = rest.u8();
        Fields body = rest.skip(3).part(size);
        if ((flags & SHARED) != 0) {
            throw Hdf5.unsupported("shared header messages");
        }
        switch (type) {
            case Hdf5.CONTINUATION -> blocks.add(new Extent(body.u64(), body.u64()));
            case Hdf5.FILTERS -> throw Hdf5.unsupported("filters, such as compression");
            case Hdf5.EXTERNAL_FILES -> throw Hdf5.unsupported("external storage");
            case Hdf5.LINK, Hdf5.LINK_INFO -> throw Hdf5.unsupported("groups with link messages");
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

    private long dataSize(long width) {
        return size(body(Hdf5.DATASPACE, "a dataset has no shape"), width);
    }

    private Extent extent(long width) {
        long size = dataSize(width);
        Fields layout = body(Hdf5.LAYOUT, "a dataset has no layout");
        int version = layout.u8();
        if (version != 3) {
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
