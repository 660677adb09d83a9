package ecal.api.struct;

import java.lang.foreign.MemorySegment;
import java.util.Locale;

/** The built-in types of a descriptor. Text is an array of {@link #UTF8}. */
enum Primitive implements FieldType {
    BOOL(1),
    I8(1),
    U8(1),
    I16(2),
    U16(2),
    I32(4),
    U32(4),
    I64(8),
    U64(8),
    F32(4),
    F64(8),
    UTF8(1),
    /** Nanoseconds since 1970 began, in UTC. */
    INSTANT(8),
    /** Nanoseconds. */
    DURATION(8);

    private final int size;

    Primitive(int size) {
        this.size = size;
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public String spelling() {
        return name().toLowerCase(Locale.ROOT);
    }

    boolean isSignedInteger() {
        return this == I8 || this == I16 || this == I32 || this == I64;
    }

    boolean isInteger() {
        return isSignedInteger() || this == U8 || this == U16 || this == U32 || this == U64;
    }

    /** An integer's value, or the bits of one of 8 bytes. */
    long read(MemorySegment memory, long offset) {
        long signed = switch (size) {
            case 1 -> memory.get(StructFields.BYTE, offset);
            case 2 -> memory.get(StructFields.SHORT, offset);
            case 4 -> memory.get(StructFields.INT, offset);
            default -> memory.get(StructFields.LONG, offset);
        };
        return isSignedInteger() ? signed : signed & (-1L >>> (Long.SIZE - size * Byte.SIZE));
    }

    void write(MemorySegment memory, long offset, long bits) {
        for (int i = 0; i < size; i++) {
            memory.set(StructFields.BYTE, offset + i, (byte) (bits >>> (i * Byte.SIZE)));
        }
    }
}
