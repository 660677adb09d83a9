package ecal.api.internal.runtime;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

/** Lets one callback run at a time, and lets {@code close} wait for it without ever deadlocking. */
public final class CallbackTurn {
    private static final long CLOSE_WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final ReentrantLock lock = new ReentrantLock();

    /** Until when a close that starts now waits for running callbacks. */
    public static long closeDeadline() {
        return System.nanoTime() + CLOSE_WAIT_NANOS;
    }

    public void take() {
        lock.lock();
    }

    /** Returns false if the turn is not free in time. */
    public boolean tryTake(long timeoutNanos) {
        return lock.tryLock()
                || (timeoutNanos > 0
                        && Waiting.uninterruptibly(nanos -> lock.tryLock(nanos, TimeUnit.NANOSECONDS), timeoutNanos));
    }

    public void release() {
        lock.unlock();
    }

    public boolean isHeldByCurrentThread() {
        return lock.isHeldByCurrentThread();
    }

    /** Waits for a callback on another thread. The bound is for two callbacks that close each other. */
    public void awaitFree(long deadline) {
        if (tryTake(deadline - System.nanoTime())) {
            lock.unlock();
        }
    }
}
