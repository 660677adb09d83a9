package ecal.api.internal.subscribe;

import ecal.api.internal.runtime.CallbackTurn;
import ecal.api.spi.PolledSource;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The inlets that a polling thread reads itself. Reading them takes the subscriber's turn. */
final class PolledSources {
    private final CallbackTurn turn;
    private final Runnable wakePoller;
    private volatile PolledSource[] sources = {};
    private int next;

    PolledSources(CallbackTurn turn, Runnable wakePoller) {
        this.turn = turn;
        this.wakePoller = wakePoller;
    }

    boolean isSingle() {
        return sources.length == 1;
    }

    boolean isEmpty() {
        return sources.length == 0;
    }

    synchronized void add(PolledSource source) {
        sources = Stream.concat(Arrays.stream(sources), Stream.of(source)).toArray(PolledSource[]::new);
        wake();
    }

    /** No thread is reading the source when this returns. */
    void remove(PolledSource source) {
        synchronized (this) {
            if (!List.of(sources).contains(source)) {
                return;
            }
            sources = Arrays.stream(sources)
                    .filter(other -> !other.equals(source))
                    .toArray(PolledSource[]::new);
        }
        turn.take();
        turn.release();
    }

    void wake() {
        wakePoller.run();
    }

    /** For the only thread that polls, which needs no turn for it. */
    boolean isIdle() {
        for (PolledSource source : sources) {
            if (!source.isIdle()) {
                return false;
            }
        }
        return true;
    }

    /** Reads from each source in turn, so that none starves. The caller has the turn. */
    boolean poll() {
        PolledSource[] all = sources;
        for (int i = 0; i < all.length; i++) {
            next = next + 1 < all.length ? next + 1 : 0;
            if (all[next].poll()) {
                return true;
            }
        }
        return false;
    }

    /** Returns false if there is a message, or another thread is polling and so may be about to leave one. */
    boolean prepareToSleep() {
        if (isEmpty()) {
            return true;
        }
        if (!turn.tryTake()) {
            return false;
        }
        try {
            PolledSource[] all = sources;
            if (all.length == 1 && all[0].spinForMessage()) {
                return false;
            }
            for (PolledSource source : all) {
                if (!source.prepareToSleep()) {
                    return false;
                }
            }
            return true;
        } finally {
            turn.release();
        }
    }
}
