package ecal.api.internal.runtime;

import ecal.api.core.EcalException;
import java.time.Instant;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/** The time on messages and log entries. It may be the program's code, so read it only where user code may run. */
public final class NodeClock {
    private final WallClock system = new WallClock();
    private final Problems problems;
    private volatile @Nullable InstantSource custom;

    NodeClock(Problems problems) {
        this.problems = problems;
    }

    /** Never throws, because a sender reads it while it holds a buffer. */
    public long micros() {
        InstantSource source = custom;
        return source == null ? system.micros() : read(source, system.micros());
    }

    /** Reads a program's clock, or reports its failure and returns the substitute. */
    public long read(InstantSource source, long substitute) {
        try {
            Instant now = source.instant();
            return Math.addExact(Math.multiplyExact(now.getEpochSecond(), 1_000_000), now.getNano() / 1000);
        } catch (Throwable failure) {
            problems.report(new EcalException("The clock given to setClock failed: " + failure, failure));
            return substitute;
        }
    }

    /** The program's clock, or null while the system's is in use. */
    public @Nullable InstantSource custom() {
        return custom;
    }

    public void set(InstantSource source) {
        custom = source.equals(InstantSource.system()) ? null : source;
    }

    /** Follows a step of the system clock. Runs no user code. */
    public void synchronize() {
        system.synchronize();
    }
}
