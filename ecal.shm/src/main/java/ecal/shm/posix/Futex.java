package ecal.shm.posix;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;

/**
 * The kernel's wait queues on a 32-bit word of shared memory. Words are given by address, because the kernel answers a
 * stale one with an error, and a sleeper then does not keep its mapping open.
 */
public final class Futex {
    private static final long WAIT = 0;
    private static final long WAKE = 1;

    private static final MethodHandle SYSCALL = Downcalls.link(
            "syscall",
            FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG),
            Linker.Option.firstVariadicArg(1));

    private Futex() {}

    /** Wakes every thread that sleeps on the word. */
    public static void wakeAll(long address) {
        try {
            long _ = (long) SYSCALL.invokeExact(Platform.SYS_FUTEX, address, WAKE, (long) Integer.MAX_VALUE, 0L);
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    /** Sleeps if the word has the expected value, until it is woken or the time is up. May return early. */
    public static void await(long address, int expected, long timeoutNanos) {
        try {
            long timeout = Timespec.ofThisThread(timeoutNanos).address();
            long _ = (long) SYSCALL.invokeExact(Platform.SYS_FUTEX, address, WAIT, (long) expected, timeout);
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }
}
