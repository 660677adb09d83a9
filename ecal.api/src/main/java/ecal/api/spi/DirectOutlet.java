package ecal.api.spi;

import java.lang.foreign.MemorySegment;

/**
 * An outlet that can take a message in one step, with the options of the send before it. A single-threaded sender calls these
 * methods and {@link #claim} without a lock, so they may meet a chore, or {@link #close()} and then throw {@link IllegalStateException}.
 */
public interface DirectOutlet extends InPlaceOutlet {
    /** Whether {@link #append} can take such a message, and {@link #claim} would give private memory for it. */
    boolean hasRoom(long size);

    /**
     * Publishes a copy of a payload that asks for no acknowledgement.
     *
     * @return false if something has happened that calls for {@link Recipient#confirm} and {@link #isInOrder()}
     */
    boolean append(MemorySegment payload, long clock, long timeMicros, long filterId);

    /** False once messages are lost, which the layer has reported. */
    boolean isInOrder();
}
