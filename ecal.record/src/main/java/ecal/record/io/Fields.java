package ecal.record.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Reads little-endian fields from untrusted bytes. A field beyond their end is {@link Unreadable}. */
public final class Fields {
    private final byte[] array;
    private final ByteBuffer bytes;
    private final int end;
    private int position;

    public Fields(byte[] array) {
        this(array, 0, array.length);
    }

    public Fields(byte[] array, int from, int to) {
        this(array, ByteBuffer.wrap(array).order(ByteOrder.LITTLE_ENDIAN), from, to);
    }

    private Fields(byte[] array, ByteBuffer bytes, int from, int to) {
        this.array = array;
        this.bytes = bytes;
        position = from;
        end = to;
    }

    /** The index of the next field in the array. */
    public int position() {
        return position;
    }

    public int remaining() {
        return end - position;
    }

    /** The same fields, to be read on their own. */
    public Fields copy() {
        return new Fields(array, bytes, position, end);
    }

    public int u8() {
        return Byte.toUnsignedInt(bytes.get(advance(Byte.BYTES)));
    }

    public int u16() {
        return Short.toUnsignedInt(bytes.getShort(advance(Short.BYTES)));
    }

    public long u32() {
        return Integer.toUnsignedLong(bytes.getInt(advance(Integer.BYTES)));
    }

    /** Negative from 2^63 on. */
    public long u64() {
        return bytes.getLong(advance(Long.BYTES));
    }

    /** A number of up to 8 bytes. */
    public long unsigned(int width) {
        long value = 0;
        for (int i = 0; i < width; i++) {
            value |= (long) u8() << (Byte.SIZE * i);
        }
        return value;
    }

    public Fields skip(long count) {
        advance(count);
        return this;
    }

    /** Takes the next bytes, without a copy. */
    public Fields part(long count) {
        int from = advance(count);
        return new Fields(array, bytes, from, position);
    }

    /** Takes a copy of the next bytes. */
    public byte[] bytes(long count) {
        int from = advance(count);
        return Arrays.copyOfRange(array, from, position);
    }

    /** Takes as many bytes as a signature has, and returns whether they are that. */
    public boolean matches(byte[] signature) {
        int from = advance(signature.length);
        return Arrays.equals(array, from, position, signature, 0, signature.length);
    }

    /** UTF-8 after its length in 32 bits. */
    public String text() {
        return new String(bytes(u32()), UTF_8);
    }

    private int advance(long count) {
        Unreadable.require(count >= 0 && count <= remaining(), "a field reaches beyond the end of its record");
        position += (int) count;
        return position - (int) count;
    }
}
