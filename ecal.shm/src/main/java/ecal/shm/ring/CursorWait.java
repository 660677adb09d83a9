package ecal.shm.ring;

import ecal.api.spi.Patience;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** How a sender waits for a subscriber to read on. One is reused, so that waiting allocates nothing. */
final class CursorWait implements BooleanSupplier {
    /** A full ring waits for this fraction of itself, so that the two ends do not take turns message by message. */
    private static final int REFILL_FRACTION = 4;

    /** A wait of a nanosecond for this many bytes costs about a fiftieth of writing them. */
    private static final int BYTES_PER_NANO = 2048;

    private static final int SHORTEST_SPIN_NANOS = 100;
    private static final int PAUSES_BETWEEN_LOOKS = 128;

    private final RingFile ring;
    private final Patience patience;
    private final AdaptiveSpin spin = new AdaptiveSpin();
    private @Nullable Seat seat;
    private long goal;
    private int pauses;

    CursorWait(RingFile ring, Patience patience) {
        this.ring = ring;
        this.patience = patience;
    }

    /** The last message's buffer is the one that a partial write can use, and it is often about to be released. */
    void spinForLastBuffer(Seat[] seats, long last, long size) {
        long nanos = size / BYTES_PER_NANO;
        for (Seat reader : seats) {
            if (nanos >= SHORTEST_SPIN_NANOS && reader.liveCursor() == last) {
                long deadline = System.nanoTime() + nanos;
                while (reader.liveCursor() == last) {
                    if (System.nanoTime() - deadline > 0) {
                        return;
                    }
                    Thread.onSpinWait();
                }
            }
        }
    }

    /** Waits for a short while at most, and returns false if the patience was at an end already. */
    boolean awaitRoom(Seat obstacle, long written) {
        long cursor = obstacle.liveCursor();
        return await(obstacle, cursor + Math.max(1, (written - cursor) / REFILL_FRACTION), PAUSES_BETWEEN_LOOKS);
    }

    /** Waits until a subscriber has read all messages before this sequence number. */
    boolean awaitHandled(Seat reader, long written) {
        if (reader.liveCursor() < reader.overdue) {
            return false;
        }
        boolean waiting = true;
        while (waiting && reader.liveCursor() < written) {
            waiting = reader.served && !ring.wasCut() && await(reader, written, 0);
        }
        boolean handled = reader.liveCursor() >= written;
        reader.overdue = handled ? 0 : written;
        return handled;
    }

    private boolean await(Seat watched, long newGoal, int pausesBetweenLooks) {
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
        if (watched.liveCursor() < goal && !ring.isCut()) {
            watched.checkLife();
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
