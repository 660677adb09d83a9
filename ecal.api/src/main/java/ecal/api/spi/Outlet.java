package ecal.api.spi;

import ecal.api.config.PublisherOptions;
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
     * Applies back-pressure and reserves memory before a message is produced, within {@link OutletContext#patience()}.
     *
     * @param options those of this send
     * @return false if there is no room in time; the message then goes out on no layer
     * @throws EcalException if there is no memory for the message
     */
    default boolean awaitRoom(long size, PublisherOptions options) {
        return true;
    }

    /**
     * Sends a message for which room was awaited. Both arguments are valid during the call only.
     *
     * @return false if the layer is out of order, which it has reported
     */
    boolean publish(MessageHeader header, MemorySegment payload);

    /** Whether new subscribers need a new outlet. This one goes on serving those that it has. Under the registry lock. */
    default boolean isSuperseded() {
        return false;
    }

    /**
     * Takes over from a superseded outlet of the same layer. Under the registry lock.
     *
     * @return the part that must run between two sends, before the predecessor closes
     */
    default Runnable succeed(Outlet predecessor) {
        return () -> {};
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
