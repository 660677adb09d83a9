package ecal.api.internal.service;

import ecal.api.internal.service.PendingCall.Place;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.SequencedSet;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a client's calls go out to one server. Methods take turns, and one that hangs leaves each other a place. Not
 * thread-safe.
 */
final class CallQueue {
    /** The requests that are under way lie in the server's memory. Small ones do not wait for this. */
    private static final long MOST_BYTES = 32 << 20;

    private static final long SMALL_BYTES = 64 << 10;
    /** Calls that handlers make, for which those under way may be waiting, have this many more places. */
    private static final int NESTED_PLACES = 256;

    private final int places;
    private final int capacity;
    private final SequencedMap<String, SequencedSet<PendingCall<?>>> waiting = new LinkedHashMap<>();
    private final Map<String, Integer> underWayByMethod = new HashMap<>();
    private int waitingCount;
    private int underWay;
    private long bytesUnderWay;

    CallQueue(int places, int capacity) {
        this.places = places;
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
        } else if (waitingCount < capacity) {
            waiting.computeIfAbsent(keyOf(call), _ -> new LinkedHashSet<>()).add(call);
            waitingCount++;
            call.place = Place.WAITING;
        }
        return call.place;
    }

    /** Idempotent. */
    void remove(PendingCall<?> call) {
        if (call.place == Place.WAITING) {
            waiting.computeIfPresent(keyOf(call), (_, calls) -> calls.remove(call) && calls.isEmpty() ? null : calls);
            waitingCount--;
        } else if (call.place == Place.UNDER_WAY) {
            underWayByMethod.computeIfPresent(call.method(), (_, count) -> count == 1 ? null : count - 1);
            underWay--;
            bytesUnderWay -= call.size;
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
        if (call.request.nested()) {
            return underWay < places + NESTED_PLACES;
        }
        if (isSerial()) {
            return underWay == 0 && (call.place == Place.WAITING || waitingCount == 0);
        }
        return !underWayByMethod.containsKey(call.method())
                || (underWay < places && (call.size <= SMALL_BYTES || bytesUnderWay + call.size <= MOST_BYTES));
    }

    private void begin(PendingCall<?> call) {
        underWayByMethod.merge(call.method(), 1, Integer::sum);
        underWay++;
        bytesUnderWay += call.size;
        call.place = Place.UNDER_WAY;
    }
}
