package ecal.examples.demo;

import java.util.Arrays;

/** Durations in nanoseconds. The mean covers all of them, and the median the latest quarter of a million. */
final class Timings {
    private final long[] latest = new long[1 << 18];
    private long count;
    private long total;

    void add(long nanos) {
        latest[(int) (count++ % latest.length)] = nanos;
        total += nanos;
    }

    boolean isEmpty() {
        return count == 0;
    }

    long mean() {
        return isEmpty() ? 0 : total / count;
    }

    long median() {
        long[] sorted = Arrays.copyOf(latest, (int) Math.min(count, latest.length));
        Arrays.sort(sorted);
        return isEmpty() ? 0 : sorted[sorted.length / 2];
    }
}
