package ecal.record.capture;

import ecal.api.Ecal;
import ecal.api.core.Handle;
import ecal.api.monitoring.EntityEvent;
import ecal.api.monitoring.EntityInfo;
import ecal.api.time.Time;
import ecal.record.model.Filter;
import ecal.record.model.Nanos;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Subscribes to the selected topics, named ones at once and others as they appear, and fills a backlog. Thread-safe. */
public final class Capture {
    private static final long QUIET_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
    private static final int MAX_QUIET_ROUNDS = 4;

    private final Ecal ecal;
    private final Filter filter;
    private final Backlog backlog;
    private final Map<String, Tap> taps = new ConcurrentSkipListMap<>();
    private final Map<String, Long> handedOut = new HashMap<>();
    private @Nullable Handle discovery;
    private boolean stopped;

    public Capture(Ecal ecal, Filter filter, long memoryBytes) {
        this.ecal = ecal;
        this.filter = filter;
        Time time = ecal.time();
        backlog = new Backlog(() -> Nanos.ofMicros(time.micros()), filter, memoryBytes);
    }

    public synchronized void start() {
        try {
            filter.names().forEach(this::subscribe);
            discovery = ecal.monitoring().onEvent(event -> {
                EntityInfo entity = event.entity();
                if (event.kind() == EntityEvent.Kind.APPEARED
                        && entity.kind() == EntityInfo.Kind.PUBLISHER
                        && filter.admits(entity.name())) {
                    subscribe(entity.name());
                }
            });
            // Those of a node that has run for a while are connected as soon as named ones.
            ecal.monitoring().snapshot().publishers().stream()
                    .map(EntityInfo::name)
                    .filter(filter::admits)
                    .forEach(this::subscribe);
        } catch (RuntimeException e) {
            stop();
            throw e;
        }
    }

    public Backlog backlog() {
        return backlog;
    }

    /** By topic. */
    public Map<String, Tap> taps() {
        return Collections.unmodifiableMap(taps);
    }

    /** By topic, the messages that were lost since the last call. */
    public Map<String, Long> newLosses() {
        Map<String, Long> losses = new TreeMap<>();
        synchronized (handedOut) {
            taps.forEach((topic, tap) -> {
                long more = tap.lost() - handedOut.getOrDefault(topic, 0L);
                if (more > 0) {
                    losses.put(topic, more);
                    handedOut.merge(topic, more, Long::sum);
                }
            });
        }
        return losses;
    }

    /** Gives messages that were sent before now the time to arrive: until all topics are quiet, but not for long. */
    public void settle() {
        boolean interrupted = false;
        long before = -1;
        for (int round = 0; round < MAX_QUIET_ROUNDS && before != seen(); round++) {
            before = seen();
            long deadline = System.nanoTime() + QUIET_NANOS;
            while (deadline - System.nanoTime() > 0) {
                interrupted |= Thread.interrupted();
                LockSupport.parkNanos(deadline - System.nanoTime());
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Idempotent. */
    public void stop() {
        Handle listener;
        synchronized (this) {
            stopped = true;
            listener = discovery;
        }
        if (listener != null) {
            listener.close();
        }
        taps.values().forEach(Tap::close);
        backlog.end();
    }

    private long seen() {
        return taps.values().stream()
                .mapToLong(tap -> tap.messages() + tap.lost())
                .sum();
    }

    private synchronized void subscribe(String topic) {
        if (!stopped && !taps.containsKey(topic)) {
            Tap tap = new Tap(ecal, topic, backlog);
            taps.put(topic, tap);
            tap.start();
        }
    }
}
