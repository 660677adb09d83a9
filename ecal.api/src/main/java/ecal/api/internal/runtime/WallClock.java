package ecal.api.internal.runtime;

import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** The system time in microseconds, read from the monotonic clock because that is faster and allocates nothing. */
final class WallClock {
    /** Smaller differences are the noise of reading two clocks, and following them would make time go backwards. */
    private static final long TOLERANCE_MICROS = 5;

    private volatile long offsetMicros = wallMicros() - System.nanoTime() / 1000;

    WallClock() {
        synchronize();
    }

    long micros() {
        return System.nanoTime() / 1000 + offsetMicros;
    }

    /** Follows a step of the system clock. */
    void synchronize() {
        long before = System.nanoTime() / 1000;
        long wall = wallMicros();
        long after = System.nanoTime() / 1000;
        long offset = offsetMicros;
        if (offset > wall - before + TOLERANCE_MICROS || offset < wall - after - TOLERANCE_MICROS) {
            offsetMicros = wall - (before + after) / 2;
        }
    }

    private static long wallMicros() {
        return ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    }
}
