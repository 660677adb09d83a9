package ecal.api.internal.publish;

import ecal.api.internal.runtime.Waiting;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Admits one send or loan at a time, and keeps the outlets' memory until the last has left. It is no plain lock,
 * because a loan may end on another thread, and a close must not wait for one that never ends.
 */
final class SendGate {
    private static final long CLOSE_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final PublisherState state;
    private final Semaphore permit = new Semaphore(1);
    private final AtomicReference<@Nullable Runnable> pendingRelease = new AtomicReference<>();
    /** A thread compares it only with its own id, so it needs no ordering. */
    private long holder;

    private boolean closing;

    SendGate(PublisherState state) {
        this.state = state;
    }

    /** Returns false if the publisher is closed. */
    boolean enter() {
        if (!permit.tryAcquire() && !awaitPermit()) {
            return false;
        }
        if (!state.isOpen()) {
            leave();
            return false;
        }
        holder = Thread.currentThread().threadId();
        return true;
    }

    void leave() {
        holder = 0;
        permit.release();
        if (pendingRelease.get() != null) {
            releaseIfIdle();
        }
    }

    /**
     * Runs the steps of closing, once. The publisher must be marked as closed already.
     *
     * @param linger runs only if no send is under way
     * @param withdraw always runs now
     * @param release runs as soon as no send is under way, if need be on the sender's thread
     */
    synchronized void close(long waitNanos, Runnable linger, Runnable withdraw, Runnable release) {
        if (closing) {
            return;
        }
        closing = true;
        if (holder != Thread.currentThread().threadId() && acquire(waitNanos)) {
            try {
                linger.run();
            } finally {
                permit.release();
            }
        }
        withdraw.run();
        pendingRelease.set(release);
        releaseIfIdle();
    }

    private boolean awaitPermit() {
        if (holder == Thread.currentThread().threadId() && state.isOpen()) {
            throw new IllegalStateException("Cannot send on topic '" + state.topic()
                    + "': this thread is in the middle of another send or loan; finish that first");
        }
        while (state.isOpen()) {
            if (acquire(CLOSE_CHECK_NANOS)) {
                return true;
            }
        }
        return false;
    }

    private boolean acquire(long timeoutNanos) {
        return Waiting.uninterruptibly(nanos -> permit.tryAcquire(nanos, TimeUnit.NANOSECONDS), timeoutNanos);
    }

    /** The permit is never given back, as nothing may enter again. */
    private void releaseIfIdle() {
        if (permit.tryAcquire()) {
            Objects.requireNonNull(pendingRelease.get()).run();
        }
    }
}
