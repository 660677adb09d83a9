package ecal.shm.posix;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** A {@code struct timespec} for each thread that waits, so that waiting allocates nothing. */
final class Timespec {
    private static final long NANOS_PER_SECOND = 1_000_000_000;
    private static final ThreadLocal<MemorySegment> OWN =
            ThreadLocal.withInitial(() -> Arena.ofAuto().allocate(ValueLayout.JAVA_LONG, 2));

    private Timespec() {}

    static MemorySegment ofThisThread(long nanos) {
        MemorySegment timespec = OWN.get();
        Words.set(timespec, 0, nanos / NANOS_PER_SECOND);
        Words.set(timespec, Long.BYTES, nanos % NANOS_PER_SECOND);
        return timespec;
    }
}
