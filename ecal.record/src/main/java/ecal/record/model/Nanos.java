package ecal.record.model;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;

/** Times as recordings hold them: nanoseconds since the Unix epoch. What does not fit into 64 bits is clamped. */
public final class Nanos {
    private static final Instant FIRST = Instant.EPOCH.plusNanos(Long.MIN_VALUE);
    private static final Instant LAST = Instant.EPOCH.plusNanos(Long.MAX_VALUE);

    private Nanos() {}

    public static long ofMicros(long micros) {
        return TimeUnit.MICROSECONDS.toNanos(micros);
    }

    public static long toMicros(long nanos) {
        return Math.floorDiv(nanos, 1000);
    }

    public static long of(Instant time) {
        if (time.isBefore(FIRST)) {
            return Long.MIN_VALUE;
        }
        return time.isAfter(LAST) ? Long.MAX_VALUE : time.getEpochSecond() * 1_000_000_000 + time.getNano();
    }

    public static long of(Duration time) {
        return TimeUnit.NANOSECONDS.convert(time);
    }

    public static Instant toInstant(long nanos) {
        return Instant.EPOCH.plusNanos(nanos);
    }
}
