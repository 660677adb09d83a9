package ecal.api.internal.runtime;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Bounded waits on the monotonic clock, with the library's one rule for interrupts: the flag stays set. */
public final class Waiting {
    /** About 146 years: as good as for ever, and safe to add to {@link System#nanoTime()}. */
    private static final long LONGEST = Long.MAX_VALUE / 2;

    private Waiting() {}

    /** A blocking call that gives up after some nanoseconds. */
    @FunctionalInterface
    public interface Attempt {
        boolean within(long nanos) throws InterruptedException;
    }

    public static long nanos(Duration timeout) {
        return timeout.isZero() ? 0 : Math.clamp(TimeUnit.NANOSECONDS.convert(timeout), 0, LONGEST);
    }

    /** Waits on a monitor that the caller holds, and gives up when interrupted. */
    public static boolean on(Object monitor, BooleanSupplier condition, long timeoutNanos) {
        long deadline = System.nanoTime() + Math.min(timeoutNanos, LONGEST);
        while (!condition.getAsBoolean()) {
            long left = deadline - System.nanoTime();
            if (left <= 0) {
                return false;
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(monitor, left);
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
                return false;
            }
        }
        return true;
    }

    /** For clean-up, which an interrupted thread must finish too. */
    public static boolean uninterruptibly(Attempt attempt, long timeoutNanos) {
        long deadline = System.nanoTime() + Math.min(timeoutNanos, LONGEST);
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    return attempt.within(Math.max(0, deadline - System.nanoTime()));
                } catch (InterruptedException _) {
                    interrupted = true;
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
