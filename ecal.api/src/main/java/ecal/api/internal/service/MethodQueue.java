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

/** Bounds the calls of one method that run at once, so that one which hangs takes nothing from the others. Its clients take turns. */
final class MethodQueue {
    /** About what a call takes beside its request. */
    private static final int CALL_BYTES = 256;

    /** A running call holds its request several times: as it came, decoded, and rounded up by the collector. */
    private static final long MOST_RUNNING_BYTES = Runtime.getRuntime().maxMemory() / 16;

    private final int places;
    private final Holdings holdings;
    private final SequencedMap<EntityId, Deque<Entry>> waiting = new LinkedHashMap<>();
    private int running;
    private long runningBytes;

    record Entry(Incoming incoming, CallMeter.Ticket ticket) {}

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
    synchronized Verdict enter(Entry call) {
        boolean runs = hasPlace();
        if (!holdings.hasRoomFor(weight(call))
                && (runs || waiting.containsKey(call.incoming().client()))) {
            return Verdict.NO_MEMORY;
        }
        if (runs) {
            count(call, 1);
        } else {
            waiting.computeIfAbsent(call.incoming().client(), _ -> new ArrayDeque<>())
                    .add(call);
        }
        holdings.add(weight(call));
        return runs ? Verdict.RUN : Verdict.WAIT;
    }

    /** Returns the calls that take over the place. */
    synchronized List<Entry> leave(Entry call) {
        holdings.add(-weight(call));
        count(call, -1);
        List<Entry> begun = new ArrayList<>();
        while (hasPlace() && !waiting.isEmpty()) {
            Map.Entry<EntityId, Deque<Entry>> first = waiting.pollFirstEntry();
            begun.add(first.getValue().remove());
            count(begun.getLast(), 1);
            if (!first.getValue().isEmpty()) {
                waiting.put(first.getKey(), first.getValue());
            }
        }
        return begun;
    }

    /** Removes the waiting calls that are no longer wanted, or all. */
    synchronized List<Entry> remove(boolean all) {
        List<Entry> removed = new ArrayList<>();
        waiting.values().removeIf(calls -> {
            calls.removeIf(call -> (all || call.incoming().cancelled().getAsBoolean()) && removed.add(call));
            return calls.isEmpty();
        });
        removed.forEach(call -> holdings.add(-weight(call)));
        return removed;
    }

    private boolean hasPlace() {
        return running < places && runningBytes < MOST_RUNNING_BYTES;
    }

    private void count(Entry call, int sign) {
        running += sign;
        runningBytes += sign * weight(call);
    }

    private static long weight(Entry call) {
        return (long) CALL_BYTES + call.incoming().payload().capacity();
    }
}
