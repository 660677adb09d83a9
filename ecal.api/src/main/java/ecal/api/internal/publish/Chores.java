package ecal.api.internal.publish;

import ecal.api.internal.runtime.Turn;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;

/** What must not meet a send: it runs at once if the publisher's turn is free, and else as the sender leaves. */
final class Chores {
    private final Turn turn;
    private final Runnable catchUp;
    private final Consumer<Throwable> onFailure;
    private final Queue<Runnable> queue = new ConcurrentLinkedQueue<>();
    private volatile boolean waiting;

    /** {@code catchUp} precedes each chore, which waits until that has succeeded. */
    Chores(Turn turn, Runnable catchUp, Consumer<Throwable> onFailure) {
        this.turn = turn;
        this.catchUp = catchUp;
        this.onFailure = onFailure;
    }

    void add(Runnable chore) {
        queue.add(chore);
        remind();
        runIfIdle();
    }

    /** Has the publisher catch up before its next send, even if there is no chore. */
    void remind() {
        waiting = true;
        turn.disturb();
    }

    void runIfIdle() {
        for (boolean more = true; more && waiting && turn.tryTake(); turn.release()) {
            more = run();
        }
    }

    /**
     * For whoever has the turn. Never throws, as a send that has nothing to do with the chores may be running them.
     *
     * @return false if they are left for the next send or tidying
     */
    boolean run() {
        while (waiting) {
            waiting = false;
            try {
                catchUp.run();
            } catch (Throwable failure) {
                remind();
                onFailure.accept(failure);
                return false;
            }
            runNext();
        }
        return true;
    }

    /** A chore that was added since the catching up may depend on a later plan. */
    private void runNext() {
        Runnable chore = queue.peek();
        if (chore != null && !waiting) {
            queue.remove();
            waiting = true;
            try {
                chore.run();
            } catch (Throwable failure) {
                onFailure.accept(failure);
            }
        }
    }
}
