package ecal.api.struct;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * The fields of variable length. For generated code.
 *
 * <pre>
 * message   fixed part | zeros up to a multiple of 8 | data | zeros up to a multiple of 8 | data ...
 * slot      u32 offset of the data from the start of the message | u32 count of its elements
 * </pre>
 *
 * A field's slot lies in its struct. Text ends with a zero that is not counted. An empty field has no data.
 */
public final class StructData {
    static final long SLOT_SIZE = 8;
    static final long MAX_MESSAGE = Integer.MAX_VALUE;

    private static final long COUNT = 4;
    private static final MemorySegment ZEROS = Arena.ofAuto().allocate(4096);

    private StructData() {}

    /**
     * {@return the number of a field's elements}
     *
     * @param memory holds the message
     * @param slot where the field's offset and count are
     */
    public static int count(MemorySegment memory, long slot) {
        return memory.get(StructFields.INT, slot + COUNT);
    }

    /**
     * {@return the number of a field's elements, if they lie within the message} Shared memory can change after the
     * message was checked, so this goes before an allocation.
     *
     * @param memory holds the message
     * @param slot where the field's offset and count are
     * @param elementSize in bytes
     */
    public static int checkedCount(MemorySegment memory, long slot, long elementSize) {
        int count = count(memory, slot);
        Objects.checkFromIndexSize(start(memory, slot), count * elementSize, memory.byteSize());
        return count;
    }

    /**
     * {@return where a field's elements start}
     *
     * @param memory holds the message
     * @param slot where the field's offset and count are
     */
    public static long start(MemorySegment memory, long slot) {
        return count(memory, slot) == 0 ? 0 : Integer.toUnsignedLong(memory.get(StructFields.INT, slot));
    }

    /**
     * {@return a field's text}
     *
     * @param memory holds the message
     * @param slot where the field's offset and count are
     */
    public static String readText(MemorySegment memory, long slot) {
        return StructFields.readText(memory, start(memory, slot), count(memory, slot));
    }

    /**
     * {@return the bytes that an array adds to a message}
     *
     * @param field the field's name
     * @param length of the array
     * @param maxLength of the field
     * @param elementSize in bytes
     */
    public static long arraySize(String field, int length, int maxLength, long elementSize) {
        if (length < 0 || length > maxLength) {
            throw new IllegalArgumentException(field + " holds 0 to " + maxLength + " elements, and not " + length);
        }
        return padded(length * elementSize);
    }

    /**
     * {@return the bytes that a text adds to a message}
     *
     * @param field the field's name
     * @param text a value for it
     * @param maxLength of the field
     */
    public static long textSize(String field, String text, int maxLength) {
        long length = Utf8.length(field, text);
        if (length > maxLength) {
            throw new IllegalArgumentException(
                    field + " holds up to " + maxLength + " bytes of UTF-8, but the text has " + length);
        }
        return length == 0 ? 0 : padded(length + 1);
    }

    /**
     * {@return the size of a message}
     *
     * @param fixedSize that of its struct
     * @param dataSize what its variable fields add
     */
    public static long messageSize(long fixedSize, long dataSize) {
        if (dataSize < 0 || dataSize > MAX_MESSAGE - padded(fixedSize)) {
            throw new IllegalArgumentException("A struct and its data have at most " + MAX_MESSAGE + " bytes, and not "
                    + fixedSize + " and " + dataSize);
        }
        return padded(fixedSize) + dataSize;
    }

    static long padded(long size) {
        return (size + Long.BYTES - 1) & -Long.BYTES;
    }

    static void setSlot(MemorySegment memory, long slot, long offset, int count) {
        memory.set(StructFields.INT, slot, (int) offset);
        memory.set(StructFields.INT, slot + COUNT, count);
    }

    /** Unlike filling a slice, this allocates nothing. */
    static void zero(MemorySegment memory, long start, long size) {
        for (long done = 0; done < size; done += ZEROS.byteSize()) {
            MemorySegment.copy(ZEROS, 0, memory, start + done, Math.min(size - done, ZEROS.byteSize()));
        }
    }
}
