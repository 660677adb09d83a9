package ecal.api.internal.service;

import ecal.api.core.EntityId;
import ecal.api.spi.ServiceCarrier.Incoming;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Bounds the calls of one method that run at once, so that one which hangs takes nothing from the others. Its clients take turns. */
final class MethodQueue {
    /** About what a call takes beside its request. */
    private static final int CALL_BYTES = 256;

    private final int places;
    private final Holdings holdings;
    private final SequencedMap<EntityId, Deque<Incoming>> waiting = new LinkedHashMap<>();
    private int running;

    enum Verdict {
        RUN,
        WAIT,
        NO_MEMORY
    }

    MethodQueue(int places, Executor workers) {
        this.places = places;
        holdings = new Holdings(workers);
    }

    /** A call that is to run now must be {@link #leave left}. A client's first waiting call is taken in any case. */
    synchronized Verdict enter(Incoming call) {
        if (!holdings.hasRoomFor(weight(call)) && (running < places || waiting.containsKey(call.client()))) {
            return Verdict.NO_MEMORY;
        }
        if (running >= places) {
            waiting.computeIfAbsent(call.client(), _ -> new ArrayDeque<>()).add(call);
        }
        holdings.add(weight(call));
        if (running >= places) {
            return Verdict.WAIT;
        }
        running++;
        return Verdict.RUN;
    }

    /** Returns the call that takes over the place. */
    synchronized @Nullable Incoming leave(Incoming call) {
        holdings.add(-weight(call));
        Map.Entry<EntityId, Deque<Incoming>> first = waiting.pollFirstEntry();
        if (first == null) {
            running--;
            return null;
        }
        Incoming next = first.getValue().remove();
        if (!first.getValue().isEmpty()) {
            waiting.put(first.getKey(), first.getValue());
        }
        return next;
    }

    /** Removes the waiting calls that are no longer wanted, or all. */
    synchronized List<Incoming> remove(boolean all) {
        List<Incoming> removed = new ArrayList<>();
        waiting.values().removeIf(calls -> {
            calls.removeIf(call -> (all || call.cancelled().getAsBoolean()) && removed.add(call));
            return calls.isEmpty();
        });
        removed.forEach(call -> holdings.add(-weight(call)));
        return removed;
    }

    private static long weight(Incoming call) {
        return (long) CALL_BYTES + call.payload().capacity();
    }
}
