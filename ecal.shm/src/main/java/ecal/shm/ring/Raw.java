package ecal.shm.ring;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;

/**
 * A ring's words by their addresses, without a check of bounds or lifetime. As in {@link ecal.shm.posix.Words}, the
 * assertions keep the JIT's first tier from inlining.
 */
final class Raw {
    /** Changes no address of a word, and shows the JIT that it is aligned and within bounds. */
    static final long ADDRESS = (1L << 62) - Long.BYTES;

    @SuppressWarnings("restricted")
    private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    private static final VarHandle WORD = ValueLayout.JAVA_LONG.varHandle();

    private Raw() {}

    static long load(long address) {
        assert address != 0 : "the address " + address + " lies outside " + ALL;
        return (long) WORD.getAcquire(ALL, address & ADDRESS);
    }

    static long loadPlain(long address) {
        assert address != 0 : "the address " + address + " lies outside " + ALL;
        return ALL.get(ValueLayout.JAVA_LONG_UNALIGNED, address);
    }

    static void store(long address, long value) {
        assert address != 0 : "the address " + address + " lies outside " + ALL;
        ALL.set(ValueLayout.JAVA_LONG_UNALIGNED, address, value);
    }

    static void release(long address, long value) {
        assert address != 0 : "the address " + address + " lies outside " + ALL;
        WORD.setRelease(ALL, address & ADDRESS, value);
    }

    static void copy(MemorySegment source, long address, long size) {
        assert address != 0 : "the address " + address + " lies outside " + ALL;
        MemorySegment.copy(source, 0, ALL, address, size);
    }
}
