package ecal.api.internal.stats;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** Picks about twenty events a second by their numbers, since reading the clock costs as much as a message's whole way. */
public final class Sampler {
    private static final double INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /** The JIT must see some picks, or it would later start over at the next. */
    private static final int FIRST_IN_A_ROW = 400;

    private long last;
    private long lastNanos;
    private double stride = 1;

    /** Notes a pick, and returns the number of the next. */
    public long after(long number, long now) {
        double atThisRate = (number - last) * INTERVAL_NANOS / Math.max(1, now - lastNanos);
        stride = number < FIRST_IN_A_ROW ? 1 : Math.clamp(atThisRate, 1, 2 * stride);
        last = number;
        lastNanos = now;

        // A fixed stride could always hit, or always miss, a callback that is slow every so many messages.
        return number + 1 + Math.round(ThreadLocalRandom.current().nextDouble() * 2 * (stride - 1));
    }
}
