package ecal.api;

import ecal.api.codec.Codec;
import ecal.api.codec.Decoder;
import ecal.api.config.ClientOptions;
import ecal.api.config.Configuration;
import ecal.api.config.PublisherOptions;
import ecal.api.config.SubscriberOptions;
import ecal.api.core.EcalException;
import ecal.api.core.Handle;
import ecal.api.core.ProcessState;
import ecal.api.dispatch.Dispatcher;
import ecal.api.internal.node.Node;
import ecal.api.internal.node.Providers;
import ecal.api.internal.node.Version;
import ecal.api.internal.runtime.Waiting;
import ecal.api.logging.Log;
import ecal.api.monitoring.Monitoring;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.api.service.Client;
import ecal.api.service.Server;
import ecal.api.time.Time;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * A node of an eCAL system: the source of publishers, subscribers, servers and clients. Thread-safe. Several can live
 * in one JVM.
 *
 * {@snippet :
 * try (Ecal ecal = Ecal.initialize("greeter")) {
 *     Publisher<String> hello = ecal.publisher("hello", Codec.string());
 *     hello.awaitSubscribers(1, Duration.ofSeconds(5));
 *     hello.send("Hello, eCAL");
 * }
 * }
 *
 * <p>What a node makes lives until it or the node is closed, whether or not the program keeps a reference. The node's
 * threads do not keep the JVM alive, and a node that is still open when the JVM exits is closed then, unless
 * {@link Configuration#shutdownHook()} is off.
 */
public final class Ecal implements AutoCloseable {
    private final Node node;

    private Ecal(Node node) {
        this.node = node;
    }

    /**
     * Starts a node with the settings of {@link Configuration#load()}.
     *
     * @param unitName the name under which monitoring shows the process
     * @return the running node
     * @throws EcalException if the configuration is wrong or a transport cannot start
     */
    public static Ecal initialize(String unitName) {
        return initialize(unitName, Configuration.load());
    }

    /**
     * Starts a node.
     *
     * @param unitName the name under which monitoring shows the process
     * @param configuration all its settings
     * @return the running node
     * @throws EcalException if a transport cannot start, or none of those present carries registrations as configured
     */
    public static Ecal initialize(String unitName, Configuration configuration) {
        return new Ecal(Node.start(unitName, configuration));
    }

    /**
     * Removes the shared-memory files of Java processes that were killed, as starting a node does.
     * Those of native eCAL are left alone, because nothing proves that they have no owner.
     *
     * @param dryRun true to remove nothing
     * @return the files without an owner, including any that this user may not remove; none without {@code ecal.shm}
     */
    public static List<Path> cleanSharedMemory(boolean dryRun) {
        return Providers.find().stream()
                .flatMap(provider -> provider.clean(dryRun).stream())
                .toList();
    }

    /** {@return the version of this library} */
    public static String version() {
        return Version.TEXT;
    }

    /**
     * Creates a publisher with the configured settings.
     *
     * @param <T> the type of the values
     * @param topic the topic's name
     * @param codec encodes the values
     * @return the publisher, which is announced at once
     * @throws IllegalArgumentException if the name is empty, or it or the type is beyond the limits
     * @throws IllegalStateException if the node is closed
     * @throws EcalException if a layer that is to be always on cannot start
     */
    public <T> Publisher<T> publisher(String topic, Codec<T> codec) {
        return publisher(topic, codec, UnaryOperator.identity());
    }

    /**
     * Creates a publisher with settings of its own.
     *
     * @param <T> the type of the values
     * @param topic the topic's name
     * @param codec encodes the values
     * @param options derives the settings from the configured ones
     * @return the publisher, which is announced at once
     * @throws IllegalArgumentException if the name is empty, or it or the type is beyond the limits
     * @throws IllegalStateException if the node is closed
     * @throws EcalException if a layer that is to be always on cannot start
     */
    public <T> Publisher<T> publisher(String topic, Codec<T> codec, UnaryOperator<PublisherOptions> options) {
        return node.publisher(topic, codec, options.apply(configuration().publisher()));
    }

    /**
     * Creates a subscriber with the configured settings.
     *
     * @param <T> the type of the values
     * @param topic the topic's name
     * @param decoder decodes the payloads; every codec is one
     * @return the subscriber, which is announced at once
     * @throws IllegalArgumentException if the name is empty, or it or the type is beyond the limits
     * @throws IllegalStateException if the node is closed
     */
    public <T> Subscriber<T> subscriber(String topic, Decoder<T> decoder) {
        return subscriber(topic, decoder, UnaryOperator.identity());
    }

    /**
     * Creates a subscriber with settings of its own.
     *
     * @param <T> the type of the values
     * @param topic the topic's name
     * @param decoder decodes the payloads; every codec is one
     * @param options derives the settings from the configured ones
     * @return the subscriber, which is announced at once
     * @throws IllegalArgumentException if the name is empty, or it or the type is beyond the limits
     * @throws IllegalStateException if the node is closed
     */
    public <T> Subscriber<T> subscriber(String topic, Decoder<T> decoder, UnaryOperator<SubscriberOptions> options) {
        return node.subscriber(topic, decoder, options.apply(configuration().subscriber()));
    }

    /**
     * Creates a server, as yet without methods. Any number of servers may share a name.
     *
     * @param service the service's name
     * @return the server, which is announced at once
     * @throws IllegalArgumentException if the name is empty or beyond the limit
     * @throws IllegalStateException if the node is closed
     * @throws EcalException if there is no port to be had
     */
    public Server server(String service) {
        return node.server(service);
    }

    /**
     * Creates a service client with the configured settings.
     *
     * @param service the service's name
     * @return the client, which connects to every server of that name
     * @throws IllegalArgumentException if the name is empty or beyond the limit
     * @throws IllegalStateException if the node is closed
     */
    public Client client(String service) {
        return client(service, UnaryOperator.identity());
    }

    /**
     * Creates a service client with settings of its own.
     *
     * @param service the service's name
     * @param options derives the settings from the configured ones
     * @return the client, which connects to every server of that name
     * @throws IllegalArgumentException if the name is empty or beyond the limit
     * @throws IllegalStateException if the node is closed
     */
    public Client client(String service, UnaryOperator<ClientOptions> options) {
        return node.client(service, options.apply(configuration().client()));
    }

    /**
     * Creates a dispatcher with a thread of its own, on which each callback runs from the moment it is added.
     *
     * @return the dispatcher, as yet without callbacks
     * @throws IllegalStateException if the node is closed
     */
    public Dispatcher dispatcher() {
        return node.dispatcher(false);
    }

    /**
     * Creates a dispatcher whose callbacks run only within its {@link Dispatcher#run()} and {@link Dispatcher#poll}.
     *
     * @return the dispatcher, as yet without callbacks
     * @throws IllegalStateException if the node is closed
     */
    public Dispatcher dispatcherOnCaller() {
        return node.dispatcher(true);
    }

    /**
     * Tells a main loop whether to go on. After Ctrl-C or SIGTERM, the JVM waits for the threads that have asked, up to
     * {@link Configuration#shutdownGrace()}. A node without a {@link Configuration#shutdownHook()} ignores those signals.
     *
     * @return false after Ctrl-C, SIGTERM, eCAL's shutdown request or {@link #close()}, on an interrupted thread, and
     *     after a failure from which the node cannot recover, which {@link #onError} gets
     */
    public boolean ok() {
        return node.lifecycle().ok();
    }

    /** Waits until {@link #ok()} is false. */
    public void awaitShutdown() {
        node.lifecycle().awaitStop(Long.MAX_VALUE);
    }

    /**
     * Waits until {@link #ok()} is false, which makes it the pause of choice in a main loop.
     *
     * @param timeout the longest wait
     * @return true if it is time to stop, false on a timeout
     */
    public boolean awaitShutdown(Duration timeout) {
        return node.lifecycle().awaitStop(Waiting.nanos(timeout));
    }

    /**
     * Reports the health of this process to monitoring.
     *
     * @param state replaces the earlier one
     */
    public void setState(ProcessState state) {
        node.process().setState(state);
    }

    /** {@return the health last reported} */
    public ProcessState state() {
        return node.process().state();
    }

    /**
     * Adds a handler for failures that no caller is waiting for: exceptions from callbacks, type mismatches,
     * undecodable messages and transport problems. While there is none, each distinct failure is logged once through
     * {@link System.Logger}.
     *
     * @param handler runs on a library thread, for one failure at a time
     * @return a handle that removes the handler
     */
    public Handle onError(Consumer<? super EcalException> handler) {
        return node.runtime().problems().addHandler(handler);
    }

    /** {@return the view of all processes, topics and services} It costs nothing until this is first called. */
    public Monitoring monitoring() {
        return node.monitoring();
    }

    /** {@return eCAL's log, to write to and to listen to} */
    public Log log() {
        return node.log();
    }

    /** {@return the node's clock, with pauses and timers on it} */
    public Time time() {
        return node.time();
    }

    /** {@return the name given at initialisation} */
    public String unitName() {
        return node.runtime().identity().origin().unitName();
    }

    /** {@return the host name that the node announces} */
    public String hostName() {
        return node.runtime().hostName();
    }

    /** {@return the node's settings} */
    public Configuration configuration() {
        return node.runtime().configuration();
    }

    /** Closes everything that the node made and leaves the system. Idempotent, and safe from any thread or callback. */
    @Override
    public void close() {
        node.close();
    }
}
