package ecal.api.spi;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/**
 * Reads eCAL's own messages, which use the protobuf wire format, from untrusted bytes.
 *
 * <p>Generated protobuf classes would copy every payload, allocate for each message, and do both before a length
 * has been checked against the node's limits.
 */
public final class WireReader {
    private static final int VARINT = 0;
    private static final int FIXED64 = 1;
    private static final int DELIMITED = 2;
    private static final int FIXED32 = 5;

    private final ByteBuffer bytes;
    private int position;
    private int limit;
    private int field;
    private int wireType;
    private long number;
    private int start;
    private int length;

    /** Reads the remaining bytes of a buffer, and leaves its position alone. */
    public WireReader(ByteBuffer bytes) {
        this(bytes, bytes.position(), bytes.limit());
    }

    private WireReader(ByteBuffer bytes, int position, int limit) {
        this.bytes = bytes;
        this.position = position;
        this.limit = limit;
    }

    /** Starts again on another range of the same buffer. */
    public WireReader reset(int offset, int size) {
        position = offset;
        limit = offset + size;
        return this;
    }

    /** Moves to the next field, whether or not the present one was read, and returns false at the end. */
    public boolean next() throws MalformedException {
        if (position >= limit) {
            return false;
        }
        long tag = varint();
        if (tag < 8 || tag > 0xFFFF_FFFFL) {
            throw new MalformedException("it has an invalid field number");
        }
        field = (int) (tag >>> 3);
        wireType = (int) tag & 7;
        switch (wireType) {
            case VARINT -> number = varint();
            case FIXED64 -> take(Long.BYTES);
            case DELIMITED -> take(varint());
            case FIXED32 -> take(Integer.BYTES);
            default -> throw new MalformedException("field " + field + " has the unsupported wire type " + wireType);
        }
        return true;
    }

    /** The number of the present field. */
    public int field() {
        return field;
    }

    /** The present field as a 64-bit integer. */
    public long asLong() throws MalformedException {
        expect(VARINT);
        return number;
    }

    /** The present field as a 32-bit integer or enum. */
    public int asInt() throws MalformedException {
        return (int) asLong();
    }

    /** The present field as a flag. */
    public boolean asBoolean() throws MalformedException {
        return asLong() != 0;
    }

    /** The present field as a double. */
    public double asDouble() throws MalformedException {
        expect(FIXED64);
        long bits = bytes.getLong(start);
        return Double.longBitsToDouble(bytes.order() == ByteOrder.LITTLE_ENDIAN ? bits : Long.reverseBytes(bits));
    }

    /** The present field as text. Native eCAL does not validate it, so invalid UTF-8 is replaced. */
    public String asString(int maxBytes) throws MalformedException {
        return new String(asBytes(maxBytes), StandardCharsets.UTF_8);
    }

    /** A copy of the present field. */
    public byte[] asBytes(int maxBytes) throws MalformedException {
        if (length() > maxBytes) {
            throw new MalformedException("field " + field + " has " + length + " bytes, but the limit is " + maxBytes);
        }
        byte[] copy = new byte[length];
        bytes.get(start, copy);
        return copy;
    }

    /** The present field as an entity id, which travels as unsigned decimal text. */
    public long asEntityNumber() throws MalformedException {
        boolean valid = length() > 0;
        long value = 0;
        for (int i = 0; i < length && valid; i++) {
            int digit = bytes.get(start + i) - '0';
            long shifted = value * 10;
            valid = digit >= 0
                    && digit <= 9
                    && Math.unsignedMultiplyHigh(value, 10) == 0
                    && Long.compareUnsigned(shifted + digit, shifted) >= 0;
            value = shifted + digit;
        }
        if (!valid) {
            throw new MalformedException("field " + field + " is not an unsigned 64-bit id");
        }
        return value;
    }

    /** A reader for the present field as a nested message. */
    public WireReader asMessage() throws MalformedException {
        return new WireReader(bytes, start, start + length());
    }

    /** Where in the buffer the present length-delimited field starts. */
    public int offset() throws MalformedException {
        expect(DELIMITED);
        return start;
    }

    /** The size of the present length-delimited field. */
    public int length() throws MalformedException {
        expect(DELIMITED);
        return length;
    }

    private void expect(int type) throws MalformedException {
        if (wireType != type) {
            throw new MalformedException("field " + field + " has wire type " + wireType + " instead of " + type);
        }
    }

    private void take(long size) throws MalformedException {
        if (size < 0 || size > limit - position) {
            throw new MalformedException("field " + field + " is cut short");
        }
        start = position;
        length = (int) size;
        position += length;
    }

    private long varint() throws MalformedException {
        long value = 0;
        for (int shift = 0; shift < Long.SIZE && position < limit; shift += 7) {
            byte next = bytes.get(position++);
            value |= (long) (next & 0x7F) << shift;
            if (next >= 0) {
                return value;
            }
        }
        throw new MalformedException("a number in it is cut short or too long");
    }
}
