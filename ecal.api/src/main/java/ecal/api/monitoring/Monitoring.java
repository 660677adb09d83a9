package ecal.api.monitoring;

import ecal.api.core.EcalException;
import ecal.api.core.Glob;
import ecal.api.core.Handle;
import java.util.Collection;
import java.util.function.Consumer;

/**
 * The system as this node's discovery knows it, the node itself included. Thread-safe.
 *
 * {@snippet :
 * Monitoring monitoring = ecal.monitoring();
 * monitoring.onEvent(event -> System.out.println(event.kind() + " " + event.entity()));
 * for (TopicInfo topic : monitoring.snapshot().publishers()) {
 *     System.out.println(topic.name() + ": " + topic.frequency() + " Hz");
 * }
 * }
 *
 * <p>Everything is as its owner last announced it, so even this node's own entities come and go a moment late. A node
 * that has just started knows all native peers after one registration period, which is a second by default.
 */
public interface Monitoring {
    /** {@return all entities that are known now} A node's first may wait up to a second for Java nodes to repeat their topics. */
    Snapshot snapshot();

    /**
     * Adds a listener for entities that come and go. It first hears of those that are known already.
     *
     * @param listener runs on a library thread, for one event at a time and in order; its exceptions go to the error
     *     handler
     * @return a handle that removes the listener
     */
    Handle onEvent(Consumer<? super EntityEvent> listener);

    /**
     * Keeps a subscriber on each topic that matches. A topic that is named in full gets one at once, and keeps it. Any other
     * gets one when it is discovered, until it has been gone for about ten registration periods.
     *
     * {@snippet :
     * Handle cameras = ecal.monitoring().follow(List.of(new Glob("camera/*")), topic ->
     *         ecal.subscriber(topic, Codec.bytes()).onMessage(sample -> System.out.println(topic)));
     * }
     *
     * @param topics names or patterns
     * @param follower makes the subscribers, on this thread or one of the library's
     * @return a handle that closes them all
     */
    Handle follow(Collection<Glob> topics, Follower follower);

    /**
     * Asks a process of this host to shut down, which makes its {@code ok()} false. Leaving is up to the process.
     *
     * @param processId the operating system's id; a Java process stops all its nodes
     * @return false if discovery knows no such process on this host, or if it does not listen for requests
     * @throws EcalException if shared memory is unavailable, or the process's event is closed to this user
     */
    boolean requestShutdown(int processId);

    /**
     * Asks the processes of this host that have a unit name to shut down.
     *
     * @param unitName compared exactly
     * @return how many processes got the request
     * @throws EcalException as {@link #requestShutdown(int)} does, after all have been tried
     */
    int requestShutdown(String unitName);

    /**
     * Asks all processes of this host to shut down, except this one.
     *
     * @return how many processes got the request
     * @throws EcalException as {@link #requestShutdown(int)} does, after all have been tried
     */
    int requestShutdownOfOthers();
}
