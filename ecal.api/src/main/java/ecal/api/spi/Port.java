package ecal.api.spi;

import ecal.api.core.EcalException;

/**
 * One publisher's end of one layer. Its methods can be called at any time during a send, except where they say
 * otherwise. Deadlines are values of {@link System#nanoTime()}.
 */
public interface Port extends AutoCloseable {
    /** Where the messages go. Always the same. */
    Outlet outlet();

    /** What subscribers need in order to attach. */
    LayerOffer offer();

    /**
     * Prepares for a subscriber, before the offer is announced to it.
     *
     * @throws EcalException if that fails; the node reports it and tries again later
     */
    Recipient add(Peer subscriber);

    /** Whether new subscribers need a new port. This one goes on serving those that it has. */
    default boolean isSuperseded() {
        return false;
    }

    /** Frees what is no longer needed. Called every second. */
    default void tidy() {}

    /** Waits, before closing, until what was sent no longer depends on this port. Between sends, and not under the registry lock. */
    default void linger(long deadline) {}

    /**
     * Removes what other processes can see, when the publisher closes in the middle of a send or loan. Memory that the
     * sender may be using stays until {@link #close()}.
     */
    default void withdraw() {}

    /** Frees everything. Between sends. */
    @Override
    void close();
}
