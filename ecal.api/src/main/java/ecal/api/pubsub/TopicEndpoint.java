package ecal.api.pubsub;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Handle;
import java.util.function.Consumer;

/** What publishers and subscribers have in common. Thread-safe. Not for programs to implement. */
public interface TopicEndpoint extends AutoCloseable {
    /** {@return the topic's name} */
    String topic();

    /** {@return the identity under which peers know this endpoint} */
    EntityId id();

    /** {@return the announced type} */
    DataType type();

    /**
     * Adds a listener for peers that connect and disconnect, and for lost messages. It first hears of the peers that
     * are connected already. The events of one endpoint arrive in order, on a library thread.
     *
     * @param listener its exceptions go to the node's error handler
     * @return a handle that removes the listener
     */
    Handle onEvent(Consumer<? super TopicEvent> listener);

    /** {@return false once this endpoint or its node is closed} */
    boolean isOpen();

    /**
     * Leaves the topic. Idempotent, and safe from any thread, a callback included. No callback starts after this
     * returns; one that is running on another thread is given two seconds to finish. A reliable publisher waits up to
     * its send timeout for messages that are still queued for a slow subscriber.
     */
    @Override
    void close();
}
