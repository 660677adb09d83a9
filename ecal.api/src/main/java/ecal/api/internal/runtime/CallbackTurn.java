package ecal.api.internal.runtime;

import java.util.concurrent.TimeUnit;

/** Lets one callback run at a time, and lets {@code close} wait for it without ever deadlocking. */
public final class CallbackTurn extends Turn {
    public static final long CLOSE_WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** Until when a close that starts now waits for running callbacks. */
    public static long closeDeadline() {
        return System.nanoTime() + CLOSE_WAIT_NANOS;
    }

    /** Waits for a callback on another thread. The bound is for two callbacks that close each other. */
    public void awaitFree(long deadline) {
        if (!isHeldByCurrentThread() && awaitUninterruptibly(deadline - System.nanoTime())) {
            release();
        }
    }
}
