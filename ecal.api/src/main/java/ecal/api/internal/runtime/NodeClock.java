package ecal.api.internal.runtime;

import ecal.api.core.EcalException;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** The time on messages and log entries. It may be the program's code, so read it only where user code may run. */
public final class NodeClock {
    /** Smaller differences are the noise of reading two clocks, and following them would make time go backwards. */
    private static final long TOLERANCE_MICROS = 5;

    private final Problems problems;

    private volatile @Nullable InstantSource custom;
    private volatile @Nullable InstantSource configured;

    /** The system time is read from the monotonic clock, because that is faster and allocates nothing. */
    private volatile long offsetMicros;

    /** A clock that keeps real time, so that timers need not read it. */
    public interface Steady extends InstantSource {}

    NodeClock(Problems problems) {
        this.problems = problems;

        synchronize();
        // The first reading includes the loading of its classes.
        synchronize();
    }

    /** Never throws, because a sender reads it while it holds a buffer. */
    public long micros() {
        InstantSource source = custom;
        long system = System.nanoTime() / 1000 + offsetMicros;
        return source == null ? system : read(source, system);
    }

    /** Reads a program's clock, or reports its failure and returns the substitute. */
    public long read(InstantSource source, long substitute) {
        try {
            Instant now = source.instant();
            return Math.addExact(Math.multiplyExact(now.getEpochSecond(), 1_000_000), now.getNano() / 1000);
        } catch (Throwable failure) {
            problems.report(new EcalException(
                    (source instanceof Steady ? "The clock of time.rt" : "The clock given to setClock") + " failed: "
                            + failure,
                    failure));
            return substitute;
        }
    }

    /** The program's clock, or null while the system's is in use. */
    public @Nullable InstantSource custom() {
        return custom;
    }

    void set(InstantSource source) {
        custom = source.equals(InstantSource.system()) ? configured : source;
    }

    /** Names the clock that stands in for the system's, and returns whether the program has set no other. */
    @SuppressWarnings("ReferenceEquality")
    public boolean configure(InstantSource source) {
        boolean inUse = custom == configured;
        configured = source;
        return inUse;
    }

    /** Follows a step of the system clock. Runs no user code. */
    public void synchronize() {
        long before = System.nanoTime() / 1000;
        long wall = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
        long after = System.nanoTime() / 1000;
        long offset = offsetMicros;
        if (offset > wall - before + TOLERANCE_MICROS || offset < wall - after - TOLERANCE_MICROS) {
            offsetMicros = wall - (before + after) / 2;
        }
    }
}
