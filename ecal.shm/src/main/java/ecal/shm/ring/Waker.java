package ecal.shm.ring;

import java.lang.invoke.VarHandle;
import java.util.concurrent.TimeUnit;

/**
 * Wakes the subscribers that sleep, after each message. For the sender only.
 *
 * <p>A subscriber asks for a wake-up and then looks for a message, so with a fence on both sides one sees the other.
 * Ours would wait for the message to reach the subscriber's core, which takes several times as long as sending it. A
 * publisher that has met no sleeper for a while therefore says so and leaves the fence out, and a subscriber then keeps
 * looking for far longer than a store takes to become visible.
 */
final class Waker {
    static final long VISIBILITY_NANOS = TimeUnit.MICROSECONDS.toNanos(20);

    private static final int SENDS_BEFORE_STREAMING = 256;

    private final ControlFile control;
    private final Seats seats;
    private int fencesLeft = SENDS_BEFORE_STREAMING;

    Waker(ControlFile control, Seats seats) {
        this.control = control;
        this.seats = seats;
    }

    void afterMessage() {
        if (fencesLeft > 0) {
            if (--fencesLeft == 0) {
                control.setStreaming(true);
            }
            VarHandle.fullFence();
        }
        long sleepers = control.takeSleepers();
        if (sleepers != 0) {
            wake(sleepers);
        }
    }

    private void wake(long sleepers) {
        seats.wake(sleepers);
        if (fencesLeft == 0) {
            control.setStreaming(false);
        }
        fencesLeft = SENDS_BEFORE_STREAMING;
    }
}
