package ecal.api.spi;

import ecal.api.core.EcalException;
import java.lang.foreign.MemorySegment;

/**
 * One publisher's end of one layer.
 *
 * <p>{@link #offer} and {@link #add} are called under the registry lock, at any time during a send. The other methods
 * belong to the sender, which is one thread at a time and holds no registry lock. Deadlines are values of
 * {@link System#nanoTime()}.
 */
public interface Outlet extends AutoCloseable {
    /** What subscribers need in order to attach. */
    LayerOffer offer();

    /**
     * Prepares for a subscriber, before the offer is announced to it.
     *
     * @throws EcalException if that fails; the node reports it and tries again later
     */
    Recipient add(Peer subscriber);

    /**
     * Applies back-pressure before a message is produced.
     *
     * @return false if there is still no room after the timeout; the message then goes out on no layer
     */
    default boolean awaitRoom(long size, long timeoutNanos) {
        return true;
    }

    /** Sends a message. Both arguments are valid during the call only. */
    void publish(MessageHeader header, MemorySegment payload);

    /** Waits until the subscribers have handled the last message, on a layer that can tell. */
    default boolean awaitAcknowledgement(long deadline) {
        return true;
    }

    /** Waits, before closing, until what was sent no longer depends on this outlet. */
    default void linger(long deadline) {}

    /**
     * Removes what other processes can see, when the publisher closes in the middle of a send or loan. Called on any
     * thread. Memory that the sender may be using stays until {@link #close()}.
     */
    default void withdraw() {}

    /** Frees everything. */
    @Override
    void close();

    /** Frees what departed subscribers have left. Called about ten times a second, under the registry's lock. */
    default void tidy() {}
}
