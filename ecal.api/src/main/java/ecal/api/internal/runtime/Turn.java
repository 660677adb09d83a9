package ecal.api.internal.runtime;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Admits one thread at a time. Unlike a lock it is not reentrant, and another thread may release it. The program's sends
 * and polls enter and leave; all others take and release.
 *
 * <p>Whoever changes something that they depend on disturbs the turn, so that they have only that one thing to check.
 */
public sealed class Turn permits SoleTurn {
    public static final long CLOSE_WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** Overtaking is faster than a strict queue, and is allowed until somebody has waited this long. */
    private static final long OVERTAKING_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    volatile boolean disturbed = true;

    private final Semaphore permit = new Semaphore(1, true);
    private final AtomicInteger overtaken = new AtomicInteger();

    /** A thread compares it only with its own id, so it needs no ordering. */
    private long holder;

    /** Until when a close that starts now waits for running callbacks. */
    public static long closeDeadline() {
        return System.nanoTime() + CLOSE_WAIT_NANOS;
    }

    /** Fails if the turn is taken, or was disturbed since the last {@link #enter}. */
    public boolean tryEnter() {
        return !disturbed && !isAwaited() && tryTake();
    }

    /**
     * Enters a turn that may be disturbed, so that the caller must then look at all that can change.
     *
     * @return false on a timeout, and on an interrupt, which stays set
     */
    public boolean enter(long timeoutNanos) {
        try {
            if ((isAwaited() || !tryTake()) && (timeoutNanos <= 0 || !queue(timeoutNanos))) {
                return false;
            }
            moveIn();
            return true;
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Returns true if the turn is disturbed. Whoever has failed to take it after disturbing it can count on that. */
    public boolean leave() {
        release();
        return disturbed;
    }

    public final void disturb() {
        if (!disturbed) {
            disturbed = true;
        }
    }

    /** Throws if the program may not use this thread. */
    public void checkThread() {}

    /** Takes a free turn, ahead of any thread that is waiting. */
    public boolean tryTake() {
        return admitted(permit.tryAcquire());
    }

    /** Waits however long it takes. */
    public final void take() {
        if (isAwaited() || !tryTake()) {
            boolean _ = take(Long.MAX_VALUE);
        }
    }

    /** Waits through interrupts, as clean-up must. */
    public final boolean take(long timeoutNanos) {
        return Waiting.uninterruptibly(this::queue, timeoutNanos);
    }

    public final void release() {
        holder = 0;
        permit.release();
    }

    /** Waits for a callback on another thread. The bound is for two callbacks that close each other. */
    public final void awaitFree(long deadline) {
        if (!isHeldByCurrentThread() && holder != Proxy.principal().threadId() && take(deadline - System.nanoTime())) {
            release();
        }
    }

    /** Whether a thread has waited so long that the holder should make way. */
    public final boolean isAwaited() {
        return overtaken.get() > 0;
    }

    /** It does not see the owner of a {@link SoleTurn}. */
    public final boolean isTaken() {
        return permit.availablePermits() == 0;
    }

    public boolean isHeldByCurrentThread() {
        return holder == Thread.currentThread().threadId();
    }

    void moveIn() {
        disturbed = false;
    }

    boolean queue(long timeoutNanos) throws InterruptedException {
        if (admitted(permit.tryAcquire(Math.min(timeoutNanos, OVERTAKING_NANOS), TimeUnit.NANOSECONDS))) {
            return true;
        }
        overtaken.incrementAndGet();
        try {
            return admitted(permit.tryAcquire(timeoutNanos - OVERTAKING_NANOS, TimeUnit.NANOSECONDS));
        } finally {
            overtaken.decrementAndGet();
        }
    }

    private boolean admitted(boolean hasPermit) {
        if (hasPermit) {
            holder = Thread.currentThread().threadId();
        }
        return hasPermit;
    }
}
