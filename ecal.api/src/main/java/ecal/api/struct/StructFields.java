package ecal.api.struct;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import ecal.api.core.EcalException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The layouts and checks with which fields are read and written. Each error names its field. For generated code. */
public final class StructFields {
    /** A byte. */
    public static final ValueLayout.OfByte BYTE = ValueLayout.JAVA_BYTE;
    /** A little-endian short at any offset. */
    public static final ValueLayout.OfShort SHORT = ValueLayout.JAVA_SHORT_UNALIGNED.withOrder(LITTLE_ENDIAN);
    /** A little-endian char at any offset. */
    public static final ValueLayout.OfChar CHAR = ValueLayout.JAVA_CHAR_UNALIGNED.withOrder(LITTLE_ENDIAN);
    /** A little-endian int at any offset. */
    public static final ValueLayout.OfInt INT = ValueLayout.JAVA_INT_UNALIGNED.withOrder(LITTLE_ENDIAN);
    /** A little-endian long at any offset. */
    public static final ValueLayout.OfLong LONG = ValueLayout.JAVA_LONG_UNALIGNED.withOrder(LITTLE_ENDIAN);
    /** A little-endian float at any offset. */
    public static final ValueLayout.OfFloat FLOAT = ValueLayout.JAVA_FLOAT_UNALIGNED.withOrder(LITTLE_ENDIAN);
    /** A little-endian double at any offset. */
    public static final ValueLayout.OfDouble DOUBLE = ValueLayout.JAVA_DOUBLE_UNALIGNED.withOrder(LITTLE_ENDIAN);

    private static final long NANOS_PER_SECOND = 1_000_000_000;

    private StructFields() {}

    /**
     * {@return the buffer, if it holds one whole struct}
     *
     * @param schema the struct's layout
     * @param buffer to hold the struct
     */
    public static MemorySegment checkBuffer(StructSchema schema, MemorySegment buffer) {
        Shape shape = schema.shape();
        try {
            return shape.check(buffer);
        } catch (EcalException e) {
            throw new IllegalArgumentException("The buffer holds no " + shape.name() + ": " + e.getMessage(), e);
        }
    }

    /**
     * {@return the value, if it is not null}
     *
     * @param <T> its type
     * @param field the field's name
     * @param value a value for it
     */
    public static <T> T checkPresent(String field, @Nullable T value) {
        if (value == null) {
            throw new NullPointerException(field + " cannot hold null");
        }
        return value;
    }

    /**
     * Refuses an array of another length than the field's.
     *
     * @param field the field's name
     * @param given the array's length
     * @param length the field's length
     */
    public static void checkLength(String field, int given, int length) {
        if (given != length) {
            throw new IllegalArgumentException(
                    field + " has exactly " + length + " elements, but the array has " + given);
        }
    }

    /**
     * {@return the index, if the field has such an element}
     *
     * @param field the field's name
     * @param index of the element
     * @param length the field's length
     */
    public static int checkIndex(String field, int index, int length) {
        try {
            // The compiler knows this method, and lifts it out of loops.
            return Objects.checkIndex(index, length);
        } catch (IndexOutOfBoundsException _) {
            throw new IndexOutOfBoundsException(field + " has " + length + " elements, and none at index " + index);
        }
    }

    /**
     * Refuses a range that does not lie within the field.
     *
     * @param field the field's name
     * @param from the first element
     * @param count how many
     * @param length the field's length
     */
    public static void checkRange(String field, int from, int count, int length) {
        if (from < 0 || count < 0 || count > length - from) {
            throw new IndexOutOfBoundsException(
                    field + " has " + length + " elements, and not " + count + " from index " + from);
        }
    }

    /**
     * Refuses a range that does not lie within the array from which a field is set.
     *
     * @param field the field's name
     * @param start the array's first element to take
     * @param count how many
     * @param given the array's length
     */
    public static void checkSource(String field, int start, int count, int given) {
        if (start < 0 || count < 0 || count > given - start) {
            throw new IndexOutOfBoundsException(
                    field + " cannot take " + count + " elements from index " + start + " of an array of " + given);
        }
    }

    /**
     * {@return the text up to the first zero, or to the field's end; invalid UTF-8 is replaced}
     *
     * @param memory holds the field
     * @param offset where it starts
     * @param length its size in bytes
     */
    public static String readText(MemorySegment memory, long offset, int length) {
        int used = 0;
        while (used < length && memory.get(BYTE, offset + used) != 0) {
            used++;
        }
        return new String(memory.asSlice(offset, used).toArray(BYTE), StandardCharsets.UTF_8);
    }

    /**
     * Writes text and fills the rest of the field with zeros, or leaves the field alone and throws.
     *
     * @param field the field's name
     * @param memory holds the field
     * @param offset where it starts
     * @param length its size in bytes
     * @param text must fit with a terminating zero
     */
    public static void writeText(String field, MemorySegment memory, long offset, int length, String text) {
        long used = checkText(field, length, text);
        Utf8.write(text, memory, offset);
        StructData.zero(memory, offset + used, length - used);
    }

    /**
     * {@return the nanoseconds from the start of 1970 to an instant}
     *
     * @param field the field's name
     * @param instant a value for it
     */
    public static long toNanos(String field, Instant instant) {
        checkPresent(field, instant);
        return toNanos(field, instant.getEpochSecond(), instant.getNano(), instant, "the years 1678 to 2261");
    }

    /**
     * {@return the nanoseconds of a duration}
     *
     * @param field the field's name
     * @param duration a value for it
     */
    public static long toNanos(String field, Duration duration) {
        checkPresent(field, duration);
        return toNanos(field, duration.getSeconds(), duration.getNano(), duration, "292 years");
    }

    private static long toNanos(String field, long seconds, int nanos, Object value, String range) {
        // The earliest values fit only when counted back from the following second.
        int carry = seconds < 0 ? 1 : 0;
        try {
            return Math.addExact(
                    Math.multiplyExact(seconds + carry, NANOS_PER_SECOND), nanos - carry * NANOS_PER_SECOND);
        } catch (ArithmeticException _) {
            throw new IllegalArgumentException(
                    field + " cannot hold " + value + ", as 64 bits of nanoseconds cover only " + range);
        }
    }

    /**
     * {@return the bytes of a text, if a fixed string can hold it}
     *
     * @param field the field's name
     * @param length its bytes, with the terminator
     * @param text a value for it
     */
    public static long checkText(String field, int length, String text) {
        long used = Utf8.length(field, text);
        if (used >= length) {
            throw new IllegalArgumentException(field + " holds " + (length - 1)
                    + " bytes of UTF-8 and a terminating zero, but the text has " + used);
        }
        return used;
    }
}
