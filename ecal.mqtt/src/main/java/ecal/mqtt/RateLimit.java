package ecal.mqtt;

/** Admits messages up to a rate. A message may be half a period early, so that jitter at just that rate costs none. Not thread-safe. */
final class RateLimit {
    private final long period;
    private long due;

    RateLimit(double hertz, long now) {
        period = (long) (1e9 / hertz);
        due = now;
    }

    boolean admits(long now) {
        if (due - now > period / 2) {
            return false;
        }
        due = now + Math.max(0, due - now) + period;
        return true;
    }
}
