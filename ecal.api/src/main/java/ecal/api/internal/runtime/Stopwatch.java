package ecal.api.internal.runtime;

import java.time.InstantSource;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Adds up how far the node's clock has moved forwards. In place of the system clock it reads the monotonic one, so
 * that setting the date disturbs no timer. Guarded by its {@link Alarms}.
 */
final class Stopwatch {
    /** A program's clock cannot say when it will reach a time, so it is polled. */
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    /** Leaves room to add any period. */
    private static final long HIGHEST = Long.MAX_VALUE / 2;

    private static final long UNREAD = Long.MIN_VALUE;

    private final NodeClock clock;
    private volatile @Nullable InstantSource source;
    private volatile long elapsed;
    private long last = UNREAD;

    Stopwatch(NodeClock clock) {
        this.clock = clock;
    }

    /** Reads the clock, and returns the count in nanoseconds. */
    @SuppressWarnings("ReferenceEquality") // Another object is another clock, whatever its equals says.
    long advance() {
        InstantSource current = clock.custom() instanceof NodeClock.Steady ? null : clock.custom();
        if (current != source) {
            source = current;
            last = UNREAD;
        }
        long now = current == null ? System.nanoTime() : clock.read(current, last);
        if (last != UNREAD && now - last > 0) {
            long passed = current == null ? now - last : TimeUnit.MICROSECONDS.toNanos(now - last);
            elapsed = lastCount() + Math.min(passed, HIGHEST - elapsed);
        }
        last = now;
        return elapsed;
    }

    /** On any thread. */
    long lastCount() {
        return elapsed;
    }

    /** On any thread. */
    boolean isPolling() {
        InstantSource current = source;
        return current != null && !(current instanceof SteppedClock);
    }

    boolean isInLockstep() {
        return source instanceof SteppedClock stepped && stepped.isInLockstep();
    }

    /** From the last reading; the greatest long while the clock is known to stand. */
    long realNanosUntil(long count) {
        long left = count - elapsed;
        if (left <= 0 || source == null) {
            return left;
        }
        return source instanceof SteppedClock stepped ? (long) (left / stepped.speed()) : POLL_NANOS;
    }
}
