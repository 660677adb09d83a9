package ecal.api.spi;

import java.lang.foreign.MemorySegment;

/** Takes the messages of one publisher to a thread of the program that polls for them. Thread-safe. */
public interface Poller {
    /** Has {@code poll} read an inlet itself. */
    void add(PolledSource source);

    /** Waits until no thread is reading the inlet, and ends that. Not to be called under the registry lock. */
    void remove(PolledSource source);

    /** Hands a message over from within {@link PolledSource#pollNext()}. Throws what the program's consumer throws. */
    void hand(long clock, long timeMicros, long filterId, MemorySegment payload);

    /** Makes a sleeping {@code poll} look at its inlets again. */
    void wake();
}
