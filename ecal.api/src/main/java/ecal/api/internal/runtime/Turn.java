package ecal.api.internal.runtime;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Admits one thread at a time. Unlike a lock it is not reentrant, another thread may release it, and a thread that takes
 * it again and again gets a {@link Lease}.
 */
public sealed class Turn permits CallbackTurn {
    /** Ending a lease costs about as much as this many turns gain from it. */
    private static final int TURNS_BEFORE_LEASE = 10_000;

    private final Semaphore permit = new Semaphore(1);
    private final AtomicInteger contenders = new AtomicInteger();
    private volatile @Nullable Lease lease;
    /** A thread compares it only with its own id, so it needs no ordering. */
    private long holder;

    private long lastHolder;
    private int streak;

    public final void take() {
        tryTake(Long.MAX_VALUE / 2);
    }

    /** Returns false if the turn is not free in time. An interrupt does not end the wait. */
    public final boolean tryTake(long timeoutNanos) {
        Lease current = lease;
        if ((current != null && current.tryEnter()) || takePermit(timeoutNanos)) {
            holder = Thread.currentThread().threadId();
            return true;
        }
        return false;
    }

    public final void release() {
        boolean sameThread = isHeldByCurrentThread();
        holder = 0;
        Lease current = lease;
        if (current == null) {
            leaseOrReturnPermit(sameThread);
        } else if (sameThread) {
            current.leave();
        } else {
            current.leaveFenced();
        }
    }

    public final boolean isHeldByCurrentThread() {
        return holder == Thread.currentThread().threadId();
    }

    private boolean takePermit(long timeoutNanos) {
        if (!permit.tryAcquire() && !contend(timeoutNanos)) {
            return false;
        }
        long thread = Thread.currentThread().threadId();
        streak = thread == lastHolder ? streak + 1 : 0;
        lastHolder = thread;
        return true;
    }

    private boolean contend(long timeoutNanos) {
        contenders.incrementAndGet();
        try {
            Lease current = lease;
            if (current != null) {
                current.revoke();
            }
            return Waiting.uninterruptibly(nanos -> permit.tryAcquire(nanos, TimeUnit.NANOSECONDS), timeoutNanos);
        } finally {
            contenders.decrementAndGet();
        }
    }

    private void leaseOrReturnPermit(boolean sameThread) {
        if (streak < TURNS_BEFORE_LEASE || !sameThread || Thread.currentThread().isVirtual()) {
            permit.release();
            return;
        }
        streak = 0;
        Lease granted = new Lease(Thread.currentThread(), () -> {
            lease = null;
            permit.release();
        });
        lease = granted;
        // Whoever began to wait before now has found no lease to revoke.
        if (contenders.get() > 0) {
            granted.revoke();
        }
    }
}
