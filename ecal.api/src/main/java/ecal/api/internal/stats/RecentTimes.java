package ecal.api.internal.stats;

import ecal.api.core.Stats.Percentiles;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** The latest measurements of one time. Thread-safe. */
public final class RecentTimes {
    private static final int CAPACITY = 256;
    private static final int WINDOW_MILLIS = 10_000;

    private final float[] nanos = new float[CAPACITY];
    private final int[] takenAtMillis = new int[CAPACITY];
    private long added;
    private long latest;

    public synchronized void add(double durationNanos, long now) {
        int slot = (int) (added++ % CAPACITY);
        nanos[slot] = (float) durationNanos;
        takenAtMillis[slot] = millis(now);
        latest = now;
    }

    /** Empty if nothing was measured lately. */
    public Optional<Percentiles> percentiles(long now) {
        float[] sorted = within(now);
        Arrays.sort(sorted);
        return sorted.length == 0
                ? Optional.empty()
                : Optional.of(new Percentiles(at(sorted, 50), at(sorted, 90), at(sorted, 99), at(sorted, 100)));
    }

    private synchronized float[] within(long now) {
        int kept = TimeUnit.NANOSECONDS.toMillis(now - latest) < WINDOW_MILLIS ? (int) Math.min(added, CAPACITY) : 0;
        float[] recent = new float[kept];
        int count = 0;
        for (; count < kept; count++) {
            int slot = (int) ((added - 1 - count) % CAPACITY);
            if (millis(now) - takenAtMillis[slot] >= WINDOW_MILLIS) {
                break;
            }
            recent[count] = nanos[slot];
        }
        return Arrays.copyOf(recent, count);
    }

    private static Duration at(float[] sorted, int percent) {
        return Duration.ofNanos((long) sorted[Math.ceilDiv(sorted.length * percent, 100) - 1]);
    }

    /** It wraps, so only differences count. */
    private static int millis(long nanos) {
        return (int) TimeUnit.NANOSECONDS.toMillis(nanos);
    }
}
