package ecal.api.internal.service;

import ecal.api.core.Stats;
import ecal.api.internal.stats.RecentTimes;
import ecal.api.internal.stats.Sampler;
import ecal.api.service.CallState;
import java.time.Duration;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;

/** Counts the calls of a client or server, and times some. Thread-safe. */
final class CallMeter {
    private final IdentityHashMap<Object, Long> startsOfOpen = new IdentityHashMap<>();
    private final Map<String, Long> results = new HashMap<>();
    private final RecentTimes latencies = new RecentTimes();
    private final RecentTimes handlerTimes = new RecentTimes();
    private final Sampler sampler = new Sampler();
    private long calls;
    private long bytes;
    private long ended;
    private long due;

    synchronized void begin(Object call, long size) {
        calls++;
        bytes += size;
        try {
            startsOfOpen.put(call, System.nanoTime());
        } catch (OutOfMemoryError _) {
            // The call matters more than its figures.
        }
    }

    /** Only a call's first end counts. */
    void end(Object call, CallState state) {
        end(call, state, -1);
    }

    /** The same for a call whose handler has run for some time. */
    synchronized void end(Object call, CallState state, long handlerNanos) {
        try {
            Long start = startsOfOpen.remove(call);
            if (start != null) {
                results.merge(state.name(), 1L, Long::sum);
                time(start, handlerNanos);
            }
        } catch (OutOfMemoryError _) {
            // As above.
        }
    }

    /** Counts a call that has failed before it could wait for anything. */
    synchronized void refuse(long size) {
        calls++;
        bytes += size;
        results.merge(CallState.FAILED.name(), 1L, Long::sum);
    }

    synchronized Stats stats() {
        long now = System.nanoTime();

        // The rate may have fallen, so that the next pick is far off.
        due = 0;
        long age = startsOfOpen.values().stream()
                .mapToLong(start -> now - start)
                .max()
                .orElse(0);
        return new Stats(
                calls,
                bytes,
                results,
                0,
                startsOfOpen.size(),
                Duration.ofNanos(age),
                latencies.percentiles(now),
                handlerTimes.percentiles(now));
    }

    private void time(long start, long handlerNanos) {
        if (++ended >= due) {
            long now = System.nanoTime();
            due = sampler.after(ended, now);
            latencies.add((double) (now - start), now);
            if (handlerNanos >= 0) {
                handlerTimes.add((double) handlerNanos, now);
            }
        }
    }
}
