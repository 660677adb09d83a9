package ecal.api.spi;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Writes eCAL's own messages in the protobuf wire format. Zero values are written too, as native readers expect. */
public final class WireWriter {
    private byte[] bytes = new byte[128];
    private int size;

    /** Creates an empty message. */
    public WireWriter() {}

    /** Empties the message and keeps its memory. */
    public WireWriter clear() {
        size = 0;
        return this;
    }

    /** Appends an integer or enum. */
    public WireWriter number(int field, long value) {
        return varint((long) field << 3).varint(value);
    }

    /** Appends a flag. */
    public WireWriter flag(int field, boolean value) {
        return number(field, value ? 1 : 0);
    }

    /** Appends a double. */
    public WireWriter real(int field, double value) {
        varint((long) field << 3 | 1).reserve(Long.BYTES);
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putDouble(size, value);
        size += Long.BYTES;
        return this;
    }

    /** Appends text. */
    public WireWriter string(int field, String value) {
        return bytes(field, value.getBytes(StandardCharsets.UTF_8));
    }

    /** Appends an entity id, which travels as unsigned decimal text. */
    public WireWriter entityNumber(int field, long value) {
        return string(field, Long.toUnsignedString(value));
    }

    /** Appends bytes. */
    public WireWriter bytes(int field, byte[] value) {
        return header(field, value.length).append(value, value.length);
    }

    /** Appends a nested message. */
    public WireWriter message(int field, WireWriter nested) {
        return header(field, nested.size).append(nested.bytes, nested.size);
    }

    /** Appends only the tag and length of a field whose content the caller sends by other means. */
    public WireWriter header(int field, long length) {
        return varint((long) field << 3 | 2).varint(length);
    }

    /** The length so far. */
    public int size() {
        return size;
    }

    /** Puts the message into a buffer. */
    public void writeTo(ByteBuffer target) {
        target.put(bytes, 0, size);
    }

    /** A copy of the message. */
    public byte[] toBytes() {
        return Arrays.copyOf(bytes, size);
    }

    private WireWriter append(byte[] source, int length) {
        reserve(length);
        System.arraycopy(source, 0, bytes, size, length);
        size += length;
        return this;
    }

    private WireWriter varint(long value) {
        reserve(10);
        long rest = value;
        while ((rest & ~0x7FL) != 0) {
            bytes[size++] = (byte) (rest | 0x80);
            rest >>>= 7;
        }
        bytes[size++] = (byte) rest;
        return this;
    }

    private void reserve(int more) {
        if (bytes.length - size < more) {
            bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(size, more), bytes.length * 2));
        }
    }
}
