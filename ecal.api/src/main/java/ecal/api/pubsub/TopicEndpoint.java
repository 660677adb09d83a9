package ecal.api.pubsub;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Handle;
import ecal.api.core.Stats;
import java.util.Map;
import java.util.function.Consumer;

/** What publishers and subscribers have in common. Thread-safe. */
public interface TopicEndpoint extends AutoCloseable {
    /** {@return the topic's name} */
    String topic();

    /** {@return the identity under which peers know this endpoint} */
    EntityId id();

    /** {@return the type, including any part that a publisher withholds from its peers} */
    DataType type();

    /**
     * Adds a listener for peers that connect and disconnect, and for lost messages. It first hears of the peers that
     * are connected already. The events of one endpoint arrive in order, on a library thread.
     *
     * @param listener its exceptions go to the node's error handler
     * @return a handle that removes the listener
     */
    Handle onEvent(Consumer<? super TopicEvent> listener);

    /** {@return the attributes, sorted by name; immutable} */
    Map<String, String> attributes();

    /**
     * Sets or replaces an attribute, which is announced at once for monitoring to show.
     *
     * @param name not empty
     * @param value any text
     * @throws IllegalArgumentException if either exceeds the limit for names, or there would be more than 64
     */
    void setAttribute(String name, String value);

    /**
     * Removes an attribute, if it is set.
     *
     * @param name the attribute's name
     */
    void clearAttribute(String name);

    /**
     * {@return the whole state as text: type, attributes, counters, layers, settings and peers} Each fact has a line,
     * in which control characters are escaped. The form is for people, and may change.
     */
    String dump();

    /** {@return what has passed so far, and how well this endpoint keeps up} A backlog is up to a second old. */
    Stats stats();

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
