package ecal.api.struct;

import java.lang.foreign.MemorySegment;

/** Finds the elements of variable fields. By default they lie where a message has them. */
interface Storage {
    Storage MESSAGE = new Storage() {};

    /** What holds the elements of the field whose slot is in {@code holder}. */
    default MemorySegment memoryOf(MemorySegment holder, long slot) {
        return holder;
    }

    /** Where in that memory they start. */
    default long startOf(MemorySegment holder, long slot) {
        return StructData.start(holder, slot);
    }

    /** Learns where in a new message they were put. */
    default void packedAt(MemorySegment holder, long slot, long offset) {}

    default MemorySegment memoryOf(Shape.Field field, MemorySegment holder, long base) {
        return field.isVariable() ? memoryOf(holder, base + field.offset()) : holder;
    }

    default long startOf(Shape.Field field, MemorySegment holder, long base) {
        return field.isVariable() ? startOf(holder, base + field.offset()) : base + field.offset();
    }
}
