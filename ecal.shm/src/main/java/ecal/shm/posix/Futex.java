package ecal.shm.posix;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * The kernel's wait queues on a 32-bit word of shared memory. Words are given by address, because the kernel answers a
 * stale one with an error, and a sleeper then does not keep its mapping open.
 */
public final class Futex {
    private static final long WAIT = 0;
    private static final long WAKE = 1;
    private static final long ROBUST_HEAD = 24;

    private Futex() {}

    /** Sleeps if the word still has the expected value. May return early; a negative timeout is none. */
    public static void await(long address, int expected, long timeoutNanos) {
        call(
                address,
                WAIT,
                expected,
                timeoutNanos < 0 ? 0 : Timespec.ofThisThread(timeoutNanos).address());
    }

    public static void wakeOne(long address) {
        call(address, WAKE, 1, 0);
    }

    public static void wakeAll(long address) {
        call(address, WAKE, Integer.MAX_VALUE, 0);
    }

    /** Whether the word can be read without a SIGBUS. The kernel has to find its page in order to wake anyone. */
    public static boolean isBacked(long address) {
        return call(address, WAKE, 1, 0) >= 0;
    }

    /**
     * Has the kernel mark a word when the calling thread ends, provided that it then holds the value returned here. That
     * is 0 if the kernel refuses. The thread must use no robust mutex, and the arena stay open until it has undone this.
     */
    public static long breakAtExit(long address, Arena arena) {
        // A struct robust_list_head, and its one entry.
        MemorySegment list = arena.allocate(ROBUST_HEAD + Long.BYTES, Long.BYTES);
        long entry = list.address() + ROBUST_HEAD;
        Words.set(list, 0, entry);
        Words.set(list, Long.BYTES, address - entry);
        Words.set(list, ROBUST_HEAD, list.address());
        return Syscall.call(Platform.SYS_SET_ROBUST_LIST, list.address(), ROBUST_HEAD, 0, 0) == 0
                ? Math.max(0, Syscall.call(Platform.SYS_GETTID, 0, 0, 0, 0))
                : 0;
    }

    public static void breakNothingAtExit() {
        long _ = Syscall.call(Platform.SYS_SET_ROBUST_LIST, 0, ROBUST_HEAD, 0, 0);
    }

    private static long call(long address, long operation, long value, long timeout) {
        return Syscall.call(Platform.SYS_FUTEX, address, operation, value, timeout);
    }
}
