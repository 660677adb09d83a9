package ecal.api.internal.runtime;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Admits one thread at a time. Unlike a lock it is not reentrant, and another thread may release it. */
public sealed class Turn permits CallbackTurn {
    private final Semaphore permit = new Semaphore(1, true);

    /** A thread compares it only with its own id, so it needs no ordering. */
    private long holder;

    /** Waits however long it takes. */
    public final void take() {
        if (!tryTake()) {
            permit.acquireUninterruptibly();
            admitted(true);
        }
    }

    /** Takes a free turn, ahead of any thread that is waiting. */
    public final boolean tryTake() {
        return admitted(permit.tryAcquire());
    }

    /** Queues for the turn. Returns false on a timeout, and on an interrupt, which stays set. */
    public final boolean await(long timeoutNanos) {
        try {
            return admitted(permit.tryAcquire(timeoutNanos, TimeUnit.NANOSECONDS));
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** For clean-up, which an interrupted thread must finish too. */
    public final boolean awaitUninterruptibly(long timeoutNanos) {
        return admitted(Waiting.uninterruptibly(nanos -> permit.tryAcquire(nanos, TimeUnit.NANOSECONDS), timeoutNanos));
    }

    public final void release() {
        holder = 0;
        permit.release();
    }

    public final boolean isAwaited() {
        return permit.hasQueuedThreads();
    }

    public final boolean isHeldByCurrentThread() {
        return holder == Thread.currentThread().threadId();
    }

    private boolean admitted(boolean hasPermit) {
        if (hasPermit) {
            holder = Thread.currentThread().threadId();
        }
        return hasPermit;
    }
}
