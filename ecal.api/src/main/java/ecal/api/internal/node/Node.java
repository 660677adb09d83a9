package ecal.api.internal.node;

import ecal.api.codec.Codec;
import ecal.api.codec.Decoder;
import ecal.api.config.ClientOptions;
import ecal.api.config.Configuration;
import ecal.api.config.PublisherOptions;
import ecal.api.config.SubscriberOptions;
import ecal.api.core.EcalException;
import ecal.api.dispatch.Dispatcher;
import ecal.api.internal.discovery.Announcer;
import ecal.api.internal.discovery.Registry;
import ecal.api.internal.dispatch.NodeDispatcher;
import ecal.api.internal.logging.NodeLog;
import ecal.api.internal.monitoring.NodeMonitoring;
import ecal.api.internal.publish.NodePublisher;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Turn;
import ecal.api.internal.service.NodeClient;
import ecal.api.internal.service.NodeServer;
import ecal.api.internal.service.ServiceEnvironment;
import ecal.api.internal.subscribe.NodeSubscriber;
import ecal.api.internal.time.NodeTime;
import ecal.api.internal.topic.NodeMember;
import ecal.api.internal.topic.TopicEnvironment;
import ecal.api.logging.Log;
import ecal.api.monitoring.Monitoring;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.api.service.Client;
import ecal.api.service.Server;
import ecal.api.time.Time;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One member of an eCAL system: its transports, its discovery, and the entities that the program has made. */
public final class Node {
    private final NodeRuntime runtime;
    private final Registry registry;
    private final Transports transports;
    private final Announcer announcer;
    private final Lifecycle lifecycle;
    private final LocalProcess process;
    private final TopicEnvironment topics;
    private final ServiceEnvironment services;
    private final Set<NodeMember> members = Collections.synchronizedSet(new LinkedHashSet<>());
    private final NodeLog log;
    private final NodeTime time;
    private final WarmUp warmUp;
    private @Nullable NodeMonitoring monitoring;
    private boolean closing;

    private Node(NodeRuntime runtime, Transports transports, boolean hidden) {
        warmUp = new WarmUp(runtime.configuration(), transports, this::traffic, hidden);
        this.runtime = runtime;
        this.transports = transports;
        registry = new Registry(runtime);
        lifecycle = new Lifecycle(runtime);
        runtime.onFailure(lifecycle::requestStop);
        process = new LocalProcess(runtime, registry, this::tidy);
        topics = new TopicEnvironment(
                runtime, registry, transports.layers(), members, warmUp::startOnce, transports::threadFence);
        log = new NodeLog(runtime, hidden ? null : transports.logs());
        registry.onEcal5(log::noticeEcal5);
        time = new NodeTime(runtime, members, this::admit, lifecycle::awaitStop);
        services = new ServiceEnvironment(runtime, registry, transports.services(), members, transports.servers());
        announcer = new Announcer(runtime, registry, hidden ? null : transports.openRegistrations(runtime, registry));
        registry.add(process);
    }

    public static Node start(String unitName, Configuration configuration) {
        NodeRuntime runtime = new NodeRuntime(unitName, configuration);
        configuration.warnings().forEach(warning -> System.getLogger("ecal").log(System.Logger.Level.WARNING, warning));
        Node node = open(runtime, false);
        if (configuration.shutdownHook()) {
            node.lifecycle.closeAtExit(node::close);
        }
        return node;
    }

    /** A node that no other hears of, that keeps its problems to itself, and that its maker closes. */
    static Node startHidden(Configuration configuration) {
        NodeRuntime runtime = new NodeRuntime("hidden", configuration);
        runtime.problems().addHandler(_ -> {});
        return open(runtime, true);
    }

    private static Node open(NodeRuntime runtime, boolean hidden) {
        Transports transports = new Transports();
        Node node;
        try {
            transports.open(runtime);
            node = new Node(runtime, transports, hidden);
        } catch (RuntimeException e) {
            transports.close();

            runtime.workers().shutdown();
            throw e;
        }
        runtime.change(() -> {
            node.announcer.start();
            Optional.ofNullable(runtime.lockstep())
                    .ifPresent(system -> system.join(runtime.alarms(), node.announcer::flush));
        });
        try {
            TimePlugins.start(node, transports);
        } catch (RuntimeException e) {
            node.close();
            throw e;
        }
        return node;
    }

    public <T> Publisher<T> publisher(String topic, Codec<T> codec, PublisherOptions options) {
        NodePublisher<T> publisher = new NodePublisher<>(topics, nameOf(topic), codec, options);
        warmUp.prepare();
        admit(publisher, publisher::open);

        return publisher;
    }

    public <T> Subscriber<T> subscriber(String topic, Decoder<T> decoder, SubscriberOptions options) {
        NodeSubscriber<T> subscriber = new NodeSubscriber<>(topics, nameOf(topic), decoder, options);
        warmUp.prepare();
        admit(subscriber, subscriber::open);

        return subscriber;
    }

    public synchronized Monitoring monitoring() {
        if (monitoring == null) {
            monitoring = new NodeMonitoring(runtime, registry, transports::requestShutdown, warmUp::prepare);
        }
        return monitoring;
    }

    public Log log() {
        return log;
    }

    public Time time() {
        return time;
    }

    public Server server(String service) {
        NodeServer server = new NodeServer(services, nameOf(service));
        admit(server, server::open);
        return server;
    }

    public Client client(String service, ClientOptions options) {
        NodeClient client = new NodeClient(services, nameOf(service), options);
        admit(client, client::open);
        return client;
    }

    public Dispatcher dispatcher(boolean onCaller) {
        NodeDispatcher dispatcher =
                new NodeDispatcher(runtime, members, time, lifecycle::ok, transports::openBell, onCaller);
        admit(dispatcher, dispatcher::open);
        return dispatcher;
    }

    public NodeRuntime runtime() {
        return runtime;
    }

    public Lifecycle lifecycle() {
        return lifecycle;
    }

    public LocalProcess process() {
        return process;
    }

    public void close() {
        NodeMonitoring used;
        boolean first;
        synchronized (this) {
            first = !closing;
            closing = true;
            used = monitoring;
        }
        if (!first) {
            // The first caller may still be waiting for one callback, and no other may start once we return.
            drain(used);
            endCallbacks(used, Turn.closeDeadline());
            return;
        }
        try {
            lifecycle.requestStop();
            drain(used);
            runtime.runSteps(Turn.CLOSE_WAIT_NANOS);
            runtime.change(() -> leave(used));
            transports.close();
            services.alarms().shutdownNow();
            runtime.problems().close(Turn.closeDeadline());
            runtime.workers().shutdown();
        } finally {
            lifecycle.markClosed();
        }
    }

    /** A follower's topics have their names from the system already. */
    private String nameOf(String given) {
        return NodeMonitoring.FOLLOWED.orElse("").equals(given)
                ? given
                : runtime.configuration().remapped(Objects.requireNonNull(given, "name"));
    }

    private void admit(NodeMember member, Runnable open) {
        runtime.change(() -> openMember(member, open));
    }

    /** Opens a member so that a concurrent close either refuses it or finds it. */
    private synchronized void openMember(NodeMember member, Runnable open) {
        if (closing) {
            throw new IllegalStateException("Cannot create the " + member + ": its node is closed");
        }
        try {
            open.run();
        } catch (RuntimeException e) {
            member.close(System.nanoTime());
            throw e;
        }
    }

    private void leave(@Nullable NodeMonitoring used) {
        long deadline = Turn.closeDeadline();
        endCallbacks(used, deadline);
        warmUp.stop();
        log.close(deadline);
        runtime.alarms().close();
        registry.remove(process);
        Optional.ofNullable(runtime.lockstep()).ifPresent(system -> system.leave(runtime.alarms()));
        announcer.stop();
    }

    private void drain(@Nullable NodeMonitoring used) {
        if (used != null) {
            used.stopFollowing();
        }
        List<NodeMember> all = List.copyOf(members);
        all.forEach(NodeMember::beginDrain);
        all.forEach(NodeMember::awaitDrain);
    }

    /** One failure must not leave the other members' files and threads behind. */
    private void endCallbacks(@Nullable NodeMonitoring used, long deadline) {
        List.copyOf(members).forEach(member -> closeMember(member, deadline));
        if (used != null) {
            used.close(deadline);
        }
    }

    private void closeMember(NodeMember member, long deadline) {
        try {
            member.close(deadline);
        } catch (RuntimeException e) {
            runtime.report(new EcalException("Cannot close the " + member + ": " + e, e));
        }
    }

    private long traffic() {
        return List.copyOf(members).stream().mapToLong(NodeMember::messages).sum();
    }

    private void tidy() {
        runtime.clock().synchronize();
        runtime.workers().resume();
        transports.tidy();
        if (transports.isShutdownRequested()) {
            lifecycle.requestStop();
        }
    }
}
