package ecal.shm.posix;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.invoke.MethodHandle;

/** Changes what lies behind mapped addresses. */
public final class Pages {
    private static final int READ_WRITE = 3;
    private static final int MAY_MOVE = 1;
    private static final int PRIVATE_FIXED_ANONYMOUS_UNRESERVED = 0x2 | 0x10 | 0x20 | 0x4000;

    private static final MethodHandle MMAP = Downcalls.link(
            "mmap", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_INT, JAVA_INT, JAVA_INT, JAVA_LONG));

    private static final MethodHandle MREMAP =
            Downcalls.link("mremap", FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_INT));
    private static final MethodHandle MUNMAP =
            Downcalls.link("munmap", FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG));

    private Pages() {}

    /** Maps the same shared memory a second time, and returns its address, or -1. */
    public static long alias(long address, long length) {
        try {
            return (long) MREMAP.invokeExact(address, 0L, length, MAY_MOVE);
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    /** Ends an {@link #alias}. */
    public static void unmap(long address, long length) {
        try {
            int _ = (int) MUNMAP.invokeExact(address, length);
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    /** Puts private zeros in the place of a mapping, in one step. The caller keeps it from being unmapped meanwhile. */
    public static void blank(long address, long length) {
        try {
            long _ = (long) MMAP.invokeExact(address, length, READ_WRITE, PRIVATE_FIXED_ANONYMOUS_UNRESERVED, -1, 0L);
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }
}
