package ecal.api.internal.time;

import ecal.api.internal.runtime.NodeClock;
import ecal.api.internal.runtime.Sleepers;
import java.time.InstantSource;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Adds up how far the node's clock has moved forwards. In place of the system clock it reads the monotonic one, so
 * that setting the date disturbs no timer. For one thread at a time.
 */
final class Stopwatch {
    /** A program's clock cannot say when it will reach a time, so it is polled. */
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private static final long UNREAD = Long.MIN_VALUE;

    private final NodeClock clock;
    private @Nullable InstantSource source;
    private long last = UNREAD;
    private long elapsed;

    Stopwatch(NodeClock clock) {
        this.clock = clock;
        advance();
    }

    /**
     * Waits until the clock has advanced by this much since the last {@link #rewind}, or since the start.
     *
     * @param over says when to give up; whoever makes it true wakes the sleepers
     */
    @SuppressWarnings("ReferenceEquality")
    boolean await(long nanos, Sleepers sleepers, BooleanSupplier over) {
        while (advance() < nanos) {
            sleepers.sleep(
                    () -> over.getAsBoolean() || clock.custom() != source,
                    source == null ? nanos - elapsed : POLL_NANOS);
            if (over.getAsBoolean()) {
                return false;
            }
        }
        return true;
    }

    /** Takes time off the count, which keeps it small and loses no remainder. */
    void rewind(long nanos) {
        elapsed -= nanos;
    }

    /** Reads the clock, and returns the count in nanoseconds. */
    @SuppressWarnings("ReferenceEquality") // Another object is another clock, whatever its equals says.
    long advance() {
        InstantSource current = clock.custom();
        if (current != source) {
            if (source == null) {
                count(System.nanoTime(), TimeUnit.NANOSECONDS);
            }
            source = current;
            last = UNREAD;
        }
        if (current == null) {
            count(System.nanoTime(), TimeUnit.NANOSECONDS);
        } else {
            count(clock.read(current, last), TimeUnit.MICROSECONDS);
        }
        return elapsed;
    }

    private void count(long now, TimeUnit unit) {
        if (last != UNREAD && now - last > 0) {
            elapsed += Math.min(unit.toNanos(now - last), Long.MAX_VALUE - elapsed);
        }
        last = now;
    }
}
