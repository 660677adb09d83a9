package ecal.api.internal.publish;

import ecal.api.internal.runtime.Turn;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Admits one send or loan at a time, and keeps the outlets' memory until the last has left, which a close does not wait for. */
final class SendGate {
    private static final long CLOSE_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final PublisherState state;
    private final Turn turn = new Turn();
    private volatile @Nullable Runnable pendingRelease;
    private boolean closing;

    SendGate(PublisherState state) {
        this.state = state;
    }

    /** Returns false if the publisher is closed. */
    boolean enter() {
        if (!turn.tryTake(0) && !awaitTurn()) {
            return false;
        }
        if (!state.isOpen()) {
            leave();
            return false;
        }
        return true;
    }

    void leave() {
        turn.release();
        releaseIfIdle();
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
        if (!turn.isHeldByCurrentThread() && turn.tryTake(waitNanos)) {
            try {
                linger.run();
            } finally {
                turn.release();
            }
        }
        withdraw.run();
        pendingRelease = release;
        releaseIfIdle();
    }

    private boolean awaitTurn() {
        if (turn.isHeldByCurrentThread() && state.isOpen()) {
            throw new IllegalStateException("Cannot send on topic '" + state.topic()
                    + "': this thread is in the middle of another send or loan; finish that first");
        }
        while (state.isOpen()) {
            if (turn.tryTake(CLOSE_CHECK_NANOS)) {
                return true;
            }
        }
        return false;
    }

    /** The turn is never given back, as nothing may enter again. */
    private void releaseIfIdle() {
        Runnable release = pendingRelease;
        if (release != null && turn.tryTake(0)) {
            release.run();
        }
    }
}
