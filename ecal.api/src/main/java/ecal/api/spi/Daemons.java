package ecal.api.spi;

import ecal.api.core.EcalException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Keeps the library's threads at work through whatever is thrown at them, a full heap included. */
public final class Daemons {
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /** With the pause, about five seconds. */
    private static final int ATTEMPTS = 100;

    static {
        // Linking a call takes memory, of which there may be none when the pause is first needed.
        pause(0);
    }

    private Daemons() {}

    /** Starts a daemon thread that runs {@link #repeat}. */
    public static Thread start(String name, NodeContext node, BooleanSupplier step) {
        return Thread.ofPlatform().daemon().name(name).start(() -> repeat(node, step));
    }

    /**
     * Runs a step until it returns false. A step that throws is reported and run again after a pause, so it must be
     * able to take up its work. One that keeps failing, and not for lack of memory, ends the node.
     *
     * @param node null for a thread that serves the whole process, whose failures are logged
     */
    public static void repeat(@Nullable NodeContext node, BooleanSupplier step) {
        Throwable unreported = null;
        boolean failing = false;
        int failures = 0;
        for (boolean more = true; more; ) {
            try {
                // An interrupt would turn every pause of this thread into a spin.
                boolean _ = Thread.interrupted();
                more = step.getAsBoolean();
                failing = false;
                failures = 0;
            } catch (Throwable failure) {
                failures += failure instanceof OutOfMemoryError ? 0 : 1;
                unreported = !failing || failures == ATTEMPTS ? failure : unreported;
                failing = true;
                pause(PAUSE_NANOS);
            }
            if (unreported != null && tryReport(node, unreported, failures == ATTEMPTS)) {
                unreported = null;
            }
        }
    }

    /** Pauses after an {@link OutOfMemoryError}, or returns false once so many attempts have failed that it will stay. */
    public static boolean awaitMemory(int failedAttempts) {
        if (failedAttempts >= ATTEMPTS || Thread.currentThread().isInterrupted()) {
            return false;
        }
        pause(PAUSE_NANOS);
        return true;
    }

    /** The same after any failure. The JVM itself waits half a second before it refuses direct memory, which counts. */
    public static boolean awaitMemory(Throwable failure, int failedAttempts) {
        return failure instanceof OutOfMemoryError
                ? awaitMemory(failedAttempts)
                : failure.getCause() instanceof OutOfMemoryError && awaitMemory(11 * failedAttempts);
    }

    private static void pause(long nanos) {
        LockSupport.parkNanos(nanos);
    }

    private static boolean tryReport(@Nullable NodeContext node, Throwable failure, boolean lasting) {
        try {
            String thread = "The thread " + Thread.currentThread().getName();
            if (node == null) {
                System.getLogger("ecal").log(System.Logger.Level.WARNING, thread + " carries on after " + failure);
            } else if (lasting) {
                node.giveUp(new EcalException(
                        thread + " keeps failing, so its node cannot go on; restart the program: " + failure, failure));
            } else {
                node.report(new EcalException(thread + " carries on after " + failure, failure));
            }
            return true;
        } catch (Throwable _) {
            return false;
        }
    }
}
