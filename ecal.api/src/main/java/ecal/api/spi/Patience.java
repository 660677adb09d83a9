package ecal.api.spi;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * The one deadline that all waits of a send share. It also ends on an interrupt, which stays set, and when the
 * publisher closes. For one thread at a time.
 */
public final class Patience {
    /** How long a wait goes without a look at the interrupt, the publisher and the subscriber's life. */
    private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private static final long SHORTEST_PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(10);
    private static final long LONGEST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private final BooleanSupplier isOpen;
    private final Runnable onWait;
    private long allowed;
    private boolean running;
    private long start;

    /** Creates one that allows no wait yet, and that says whenever it is asked. */
    public Patience(BooleanSupplier isOpen, Runnable onWait) {
        this.isOpen = isOpen;
        this.onWait = onWait;
    }

    /** Creates one for a wait that no close ends, and that allows none yet. */
    public Patience() {
        this(() -> true, () -> {});
    }

    /** Starts anew. The clock is first read when there is something to wait for, as most sends have nothing. */
    public Patience allow(long nanos) {
        allowed = nanos;
        running = false;
        return this;
    }

    /** The time left, or 0 if the wait must end. */
    public long left() {
        onWait.run();
        long now = System.nanoTime();
        if (!running) {
            running = true;
            start = now;
        }
        return isOpen.getAsBoolean() && !Thread.currentThread().isInterrupted()
                ? Math.max(0, allowed - (now - start))
                : 0;
    }

    /** How long to block before the next look, or 0 if the wait must end. */
    public long slice() {
        return Math.min(left(), SLICE_NANOS);
    }

    /** For what can only be polled: parks for a small part of the time waited so far, or returns false at the end. */
    public boolean pause() {
        long left = left();
        long pause = Math.clamp((allowed - left) / 8, SHORTEST_PAUSE_NANOS, LONGEST_PAUSE_NANOS);
        LockSupport.parkNanos(Math.min(left, pause));
        return left > 0;
    }
}
