package ecal.shm.posix;

/**
 * The kernel's wait queues on a 32-bit word of shared memory. Words are given by address, because the kernel answers a
 * stale one with an error, and a sleeper then does not keep its mapping open.
 */
public final class Futex {
    private static final long WAIT = 0;
    private static final long WAKE = 1;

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

    private static long call(long address, long operation, long value, long timeout) {
        return Syscall.call(Platform.SYS_FUTEX, address, operation, value, timeout);
    }
}
