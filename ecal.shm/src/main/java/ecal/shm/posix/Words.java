package ecal.shm.posix;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;

/**
 * 64-bit words of shared memory, each access named after its memory ordering. All but the plain ones must be aligned.
 *
 * <p>The assertions make the methods too long for the JIT's first tier to inline. It would put 6 KB of code at each use, which takes
 * long to compile and, from a cold cache, to run. The second tier inlines them as usual.
 */
public final class Words {
    private static final VarHandle LONG = ValueLayout.JAVA_LONG.varHandle();

    private Words() {}

    public static long get(MemorySegment memory, long offset) {
        assert offset >= 0 : "the offset " + offset + " lies before the start of " + memory;
        return memory.get(ValueLayout.JAVA_LONG_UNALIGNED, offset);
    }

    public static void set(MemorySegment memory, long offset, long value) {
        assert offset >= 0 : "the offset " + offset + " lies before the start of " + memory;
        memory.set(ValueLayout.JAVA_LONG_UNALIGNED, offset, value);
    }

    public static long getVolatile(MemorySegment memory, long offset) {
        assert offset >= 0 : "the offset " + offset + " lies before the start of " + memory;
        return (long) LONG.getVolatile(memory, offset);
    }

    public static void setRelease(MemorySegment memory, long offset, long value) {
        assert offset >= 0 : "the offset " + offset + " lies before the start of " + memory;
        LONG.setRelease(memory, offset, value);
    }

    public static void setVolatile(MemorySegment memory, long offset, long value) {
        assert offset >= 0 : "the offset " + offset + " lies before the start of " + memory;
        LONG.setVolatile(memory, offset, value);
    }

    public static long getAndAdd(MemorySegment memory, long offset, long delta) {
        assert offset >= 0 : "the offset " + offset + " lies before the start of " + memory;
        return (long) LONG.getAndAdd(memory, offset, delta);
    }

    public static long getAndOr(MemorySegment memory, long offset, long bits) {
        assert offset >= 0 : "the offset " + offset + " lies before the start of " + memory;
        return (long) LONG.getAndBitwiseOr(memory, offset, bits);
    }

    public static long getAndAnd(MemorySegment memory, long offset, long bits) {
        assert offset >= 0 : "the offset " + offset + " lies before the start of " + memory;
        return (long) LONG.getAndBitwiseAnd(memory, offset, bits);
    }
}
