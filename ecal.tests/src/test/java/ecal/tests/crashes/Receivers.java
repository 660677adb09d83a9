package ecal.tests.crashes;

import ecal.api.Ecal;
import ecal.api.core.EntityId;
import ecal.api.pubsub.Sample;
import java.lang.foreign.ValueLayout;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;

/** A subscriber for each route, which checks every message. */
final class Receivers {
    private static final int REMEMBERED_PUBLISHERS = 64;

    private final Map<Route, Long> newest = new EnumMap<>(Route.class);
    private final LinkedHashMap<EntityId, Long> lastOfPublisher = new LinkedHashMap<>(16, 0.75f, true);
    private long received;
    private long wrong;

    /** Callbacks take {@code dwell}, so that a fault often finds one running. */
    Receivers(Ecal ecal, String prefix, List<Route> routes, Duration dwell) {
        routes.forEach(route -> newest.put(route, 0L));
        for (Route route : routes) {
            route.subscriber(ecal, prefix).onMessage(sample -> {
                LockSupport.parkNanos(dwell.toNanos());
                check(route, sample);
            });
        }
    }

    synchronized Tally tally() {
        Map.Entry<Route, Long> stalest = Collections.min(newest.entrySet(), Map.Entry.comparingByValue());
        return new Tally(received, wrong, stalest.getKey(), stalest.getValue());
    }

    private synchronized void check(Route route, Sample<byte[]> sample) {
        byte[] payload = sample.payload().toArray(ValueLayout.JAVA_BYTE);
        received++;
        if (!Stamped.isIntact(payload) || sample.layer() != route.layer) {
            reject(route + ": a damaged message, or one over " + sample.layer());
            return;
        }
        long time = Stamped.timeOf(payload);
        Long last = lastOfPublisher.put(sample.publisher(), time);
        if (last != null && last >= time) {
            reject(route + ": the message of " + time + " after that of " + last);
        }
        if (lastOfPublisher.size() > REMEMBERED_PUBLISHERS) {
            lastOfPublisher.pollFirstEntry();
        }
        newest.merge(route, time, Math::max);
    }

    private void reject(String reason) {
        wrong++;
        System.err.println(reason);
    }
}
