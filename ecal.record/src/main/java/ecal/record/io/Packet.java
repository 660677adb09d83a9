package ecal.record.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Collects little-endian fields in a growing array. */
public final class Packet {
    private ByteBuffer bytes = allocate(64);

    public int size() {
        return bytes.position();
    }

    /** Holds the first {@link #size()} bytes, until the next change. */
    @SuppressWarnings("ByteBufferBackingArray") // It is always one of our own allocation.
    public byte[] array() {
        return bytes.array();
    }

    public Packet clear() {
        bytes.clear();
        return this;
    }

    public Packet u8(int value) {
        room(Byte.BYTES).put((byte) value);
        return this;
    }

    public Packet u16(int value) {
        room(Short.BYTES).putShort((short) value);
        return this;
    }

    public Packet u32(long value) {
        room(Integer.BYTES).putInt((int) value);
        return this;
    }

    public Packet u64(long value) {
        room(Long.BYTES).putLong(value);
        return this;
    }

    public Packet bytes(byte[] array) {
        return bytes(array, 0, array.length);
    }

    public Packet bytes(Packet other) {
        return bytes(other.array(), 0, other.size());
    }

    public Packet bytes(byte[] array, int offset, int length) {
        room(length).put(array, offset, length);
        return this;
    }

    /** UTF-8 after its length in 32 bits. */
    public Packet text(String text) {
        byte[] encoded = text.getBytes(UTF_8);
        return u32(encoded.length).bytes(encoded);
    }

    /** Appends zeros until the size is a multiple of a unit. */
    public Packet padTo(int unit) {
        return bytes(new byte[Math.floorMod(-size(), unit)]);
    }

    private ByteBuffer room(int more) {
        if (bytes.remaining() < more) {
            bytes = allocate(Math.max(Math.addExact(size(), more), 2 * size())).put(bytes.flip());
        }
        return bytes;
    }

    private static ByteBuffer allocate(int capacity) {
        return ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN);
    }
}
