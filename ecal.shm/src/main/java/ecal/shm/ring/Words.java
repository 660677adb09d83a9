package ecal.shm.ring;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;

/** Aligned 64-bit words of shared memory, each access named after its memory ordering. */
final class Words {
    private static final VarHandle LONG = ValueLayout.JAVA_LONG.varHandle();

    /**
     * All of memory, for the few words on the way of every message. Being a constant, it lets the compiler drop the
     * checks of bounds and lifetime, which cost more than the rest of a send. It may only be used by the one thread that
     * also closes the mapping, at an offset that was checked against it.
     */
    @SuppressWarnings("restricted")
    static final MemorySegment UNCHECKED = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    private Words() {}

    /** Returns the address of a word unchanged, in a form from which the compiler can tell that it is aligned and in range. */
    static long aligned(long address) {
        return address & 0x00FF_FFFF_FFFF_FFF8L;
    }

    static long get(MemorySegment memory, long offset) {
        return memory.get(ValueLayout.JAVA_LONG_UNALIGNED, offset);
    }

    static void set(MemorySegment memory, long offset, long value) {
        memory.set(ValueLayout.JAVA_LONG_UNALIGNED, offset, value);
    }

    static long getVolatile(MemorySegment memory, long offset) {
        return (long) LONG.getVolatile(memory, offset);
    }

    static void setRelease(MemorySegment memory, long offset, long value) {
        LONG.setRelease(memory, offset, value);
    }

    static void setVolatile(MemorySegment memory, long offset, long value) {
        LONG.setVolatile(memory, offset, value);
    }

    static boolean compareAndSet(MemorySegment memory, long offset, long expected, long value) {
        return (boolean) LONG.compareAndSet(memory, offset, expected, value);
    }

    static long getAndAdd(MemorySegment memory, long offset, long delta) {
        return (long) LONG.getAndAdd(memory, offset, delta);
    }

    static long getAndOr(MemorySegment memory, long offset, long bits) {
        return (long) LONG.getAndBitwiseOr(memory, offset, bits);
    }

    static long getAndAnd(MemorySegment memory, long offset, long bits) {
        return (long) LONG.getAndBitwiseAnd(memory, offset, bits);
    }
}
