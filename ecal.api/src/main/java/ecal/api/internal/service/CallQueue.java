package ecal.api.internal.service;

import ecal.api.internal.service.PendingCall.Place;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.SequencedSet;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a client's calls go out to one server. Each method has places and a queue of its own, so one that hangs
 * takes nothing from the others. Not thread-safe.
 */
final class CallQueue {
    /** The requests that are under way lie in the server's memory. Small ones do not wait for this. */
    private static final long MOST_BYTES = 32 << 20;

    private static final long SMALL_BYTES = 64 << 10;
    /** Calls that handlers make, for which those under way may be waiting, have this many more places. */
    private static final int NESTED_PLACES = 256;

    private final int places;
    private final boolean pooled;
    private final int capacity;
    private final SequencedMap<String, SequencedSet<PendingCall<?>>> waiting = new LinkedHashMap<>();
    private final Map<String, Load> loads = new HashMap<>();
    private int underWay;

    /** What one method has under way. */
    private record Load(int calls, long bytes) {
        @Nullable
        Load plus(Load other) {
            return calls + other.calls == 0 ? null : new Load(calls + other.calls, bytes + other.bytes);
        }
    }

    /** Methods share {@code pooled} places and take turns, but each has one in any case. */
    CallQueue(int places, boolean pooled, int capacity) {
        this.places = places;
        this.pooled = pooled;
        this.capacity = capacity;
    }

    /** Whether a call begins only once the server has done with the one before. */
    boolean isSerial() {
        return places == 1;
    }

    boolean isIdle() {
        return underWay == 0;
    }

    /** Gives a call its place, which is none if too many are waiting. */
    Place admit(PendingCall<?> call) {
        if (mayStart(call) && (call.request.nested() || !waiting.containsKey(call.method()))) {
            begin(call);
        } else if (waiting.getOrDefault(keyOf(call), Collections.emptyNavigableSet())
                        .size()
                < capacity) {
            waiting.computeIfAbsent(keyOf(call), _ -> new LinkedHashSet<>()).add(call);

            call.place = Place.WAITING;
        }
        return call.place;
    }

    /** Idempotent. */
    void remove(PendingCall<?> call) {
        if (call.place == Place.WAITING) {
            waiting.computeIfPresent(keyOf(call), (_, calls) -> calls.remove(call) && calls.isEmpty() ? null : calls);

        } else if (call.place == Place.UNDER_WAY) {
            loads.merge(call.method(), new Load(-1, -call.size), Load::plus);
            underWay--;
        }
        call.place = Place.NONE;
    }

    /** Gives a free place to a call that waits. */
    @Nullable
    PendingCall<?> next() {
        for (Map.Entry<String, SequencedSet<PendingCall<?>>> method : waiting.entrySet()) {
            PendingCall<?> call = method.getValue().getFirst();
            if (mayStart(call)) {
                waiting.putLast(method.getKey(), method.getValue());
                remove(call);
                begin(call);
                return call;
            }
        }
        return null;
    }

    List<PendingCall<?>> takeWaiting() {
        List<PendingCall<?>> all = new ArrayList<>();
        waiting.values().forEach(all::addAll);
        all.forEach(this::remove);
        return all;
    }

    /** Serial calls keep their order across methods. */
    private String keyOf(PendingCall<?> call) {
        return isSerial() ? "" : call.method();
    }

    private boolean mayStart(PendingCall<?> call) {
        Load load = loads.get(call.method());
        if (isSerial() && !call.request.nested()) {
            return underWay == 0 && (call.place == Place.WAITING || waiting.isEmpty());
        }
        if (load == null) {
            return true;
        }
        int taken = pooled ? underWay : load.calls();
        return call.request.nested()
                ? taken < places + NESTED_PLACES
                : taken < places && (call.size <= SMALL_BYTES || load.bytes() + call.size <= MOST_BYTES);
    }

    private void begin(PendingCall<?> call) {
        loads.merge(call.method(), new Load(1, call.size), Load::plus);
        underWay++;
        call.place = Place.UNDER_WAY;
    }
}
