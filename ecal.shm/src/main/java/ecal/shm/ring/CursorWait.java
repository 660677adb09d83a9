package ecal.shm.ring;

import ecal.api.spi.Patience;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** How a sender waits for a subscriber to read on. One is reused, so that waiting allocates nothing. */
final class CursorWait implements BooleanSupplier {
    private final AdaptiveSpin spin = new AdaptiveSpin();
    private @Nullable Seat seat;
    private long goal;
    private int pauses;

    /** Spins until every subscriber that stands on the last message has left it, within a bound. */
    static void spinPast(Seat[] seats, long last, long patienceNanos) {
        for (Seat seat : seats) {
            if (seat.liveCursor() == last) {
                long deadline = System.nanoTime() + patienceNanos;
                while (seat.liveCursor() == last) {
                    if (System.nanoTime() - deadline > 0) {
                        return;
                    }
                    Thread.onSpinWait();
                }
            }
        }
    }

    /** Waits for a short while at most, and returns false if the patience was at an end already. */
    boolean await(Seat watched, long newGoal, int pausesBetweenLooks, Patience patience) {
        long slice = patience.slice();
        if (slice == 0) {
            return false;
        }
        seat = watched;
        goal = newGoal;
        pauses = pausesBetweenLooks;
        if (Thread.currentThread().isVirtual()) {
            // The subscriber may need this very carrier, which a futex would keep.
            patience.pause();
        } else if (!spin.until(this)) {
            watched.awaitCursor(goal, slice);
        }
        return true;
    }

    /** Each look takes the cursor's cache line from the subscriber, which a long wait should seldom do. */
    @Override
    public boolean getAsBoolean() {
        for (int i = 0; i < pauses; i++) {
            Thread.onSpinWait();
        }
        return Objects.requireNonNull(seat).liveCursor() >= goal;
    }
}
