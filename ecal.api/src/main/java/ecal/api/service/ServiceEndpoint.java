package ecal.api.service;

import ecal.api.core.EntityId;
import ecal.api.core.Handle;
import ecal.api.core.Stats;
import java.util.function.Consumer;

/** What servers and clients have in common. Thread-safe. */
public interface ServiceEndpoint extends AutoCloseable {
    /** {@return the service's name} */
    String service();

    /** {@return the identity under which peers know this endpoint} */
    EntityId id();

    /**
     * Adds a listener for peers that come and go, starting with those that are there, and for timeouts. The events of
     * one endpoint arrive in order, on a library thread.
     *
     * @param listener its exceptions go to the node's error handler
     * @return a handle that removes the listener
     */
    Handle onEvent(Consumer<? super ServiceEvent> listener);

    /** {@return what has passed so far, and how well this endpoint keeps up} A call to several servers counts once for each. */
    Stats stats();

    /** {@return false once this endpoint or its node is closed} */
    boolean isOpen();

    /**
     * Leaves the service. Idempotent, and safe from any thread, a handler or callback included. A server gives running
     * calls two seconds to be answered. A client's open calls fail at once, and so do later ones.
     */
    @Override
    void close();
}
