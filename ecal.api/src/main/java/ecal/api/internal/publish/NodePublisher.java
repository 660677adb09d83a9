package ecal.api.internal.publish;

import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.config.PublisherOptions;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Handle;
import ecal.api.internal.registration.Role;
import ecal.api.internal.runtime.CallbackTurn;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.WriterCheck;
import ecal.api.internal.topic.Connections;
import ecal.api.internal.topic.NodeMember;
import ecal.api.internal.topic.TopicAttributes;
import ecal.api.internal.topic.TopicEnvironment;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.TopicEvent;
import ecal.api.spi.Outlet;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A publisher as its program sees it. {@link OutboundRoutes} finds its subscribers, and {@link SendPath} serves them. */
public final class NodePublisher<T> implements Publisher<T>, NodeMember {
    /** How long a close waits for a send on another thread, and for subscribers to fetch the last message. */
    private static final long CLOSE_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final TopicEnvironment node;
    private final PublisherState state;
    private final Connections connections;
    private final TopicAttributes attributes;
    private final OutboundRoutes routes;
    private final SendGate gate;
    private final SendPath path;
    private final Function<T, PayloadWriter> encoder;
    private final OptionalLong fixedSize;
    private final boolean sendsSegments;
    private final @Nullable WriterCheck writerCheck;

    /** Makes changes take turns, as the program's function must not run under the registry lock. */
    private final Object reconfiguring = new Object();

    public NodePublisher(TopicEnvironment node, String topic, Codec<T> codec, PublisherOptions options) {
        this.node = node;
        NodeRuntime runtime = node.runtime();
        state = new PublisherState(
                runtime.identity().newId(),
                runtime.checkName("topic name", topic),
                runtime.checkType(codec.type()),
                options);
        encoder = codec.newEncoder();
        fixedSize = codec.fixedSize();
        writerCheck = codec instanceof WriterCheck check ? check : null;
        sendsSegments = Codec.segment().equals(codec);
        connections = new Connections(runtime, Role.PUBLISHER, topic);
        attributes = new TopicAttributes(runtime);
        gate = new SendGate(runtime, state);
        routes = new OutboundRoutes(node, state, gate, connections, attributes);
        path = new SendPath(runtime, state, gate, routes::fixStart);
    }

    /** Joins the topic. */
    public void open() {
        node.members().add(this);
        routes.start();
    }

    @Override
    public SendResult send(T value) {
        return send(value, SendOptions.defaults());
    }

    @Override
    public SendResult send(T value, SendOptions options) {
        Objects.requireNonNull(value, "value");
        Objects.requireNonNull(options, "options");
        SendResult refusal = gate.enter();
        if (refusal != null) {
            return refusal;
        }
        try {
            if (!path.begin()) {
                return SendResult.NO_SUBSCRIBERS;
            }
            return (sendsSegments && SendPath.canForward((MemorySegment) value))
                    ? path.forward((MemorySegment) value, options)
                    : path.send(encoder.apply(value), false, options);
        } finally {
            gate.leave();
        }
    }

    @Override
    public SendResult send(PayloadWriter writer) {
        return send(writer, SendOptions.defaults());
    }

    @Override
    public SendResult send(PayloadWriter writer, SendOptions options) {
        Objects.requireNonNull(writer, "writer");
        Objects.requireNonNull(options, "options");
        String objection = writerCheck == null ? null : writerCheck.objectionTo(writer, state.type());
        if (objection != null) {
            throw new IllegalArgumentException("Cannot send on topic '" + topic() + "': " + objection);
        }
        SendResult refusal = gate.enter();
        if (refusal != null) {
            return refusal;
        }
        try {
            return path.begin() ? path.send(writer, true, options) : SendResult.NO_SUBSCRIBERS;
        } finally {
            gate.leave();
        }
    }

    @Override
    public Loan loan(long size) {
        return new BufferLoan(gate, path, state).renew(size);
    }

    @Override
    public Loan loan() {
        return loan(fixedSize.orElseThrow(() -> new IllegalStateException(
                "The codec of topic '" + topic() + "' has no fixed size; call loan(size) instead")));
    }

    @Override
    public boolean awaitSubscribers(int count, Duration timeout) {
        return connections.await(count, timeout);
    }

    @Override
    public int subscriberCount() {
        return connections.count();
    }

    @Override
    public PublisherOptions options() {
        return state.options();
    }

    @Override
    public void reconfigure(UnaryOperator<PublisherOptions> change) {
        synchronized (reconfiguring) {
            routes.apply(Objects.requireNonNull(change.apply(options()), "the changed options"));
        }
    }

    @Override
    public void setType(DataType type) {
        state.setType(node.runtime().checkType(type));
        routes.offerChanged();
    }

    @Override
    public String topic() {
        return state.topic();
    }

    @Override
    public EntityId id() {
        return state.id();
    }

    @Override
    public DataType type() {
        return state.type();
    }

    @Override
    public Map<String, String> attributes() {
        return attributes.current();
    }

    @Override
    public void setAttribute(String name, String value) {
        attributes.set(name, value);
        node.registry().announce(routes);
    }

    @Override
    public void clearAttribute(String name) {
        attributes.clear(name);
        node.registry().announce(routes);
    }

    @Override
    public String dump() {
        return routes.dump();
    }

    @Override
    public Handle onEvent(Consumer<? super TopicEvent> listener) {
        return connections.addListener(listener);
    }

    @Override
    public boolean isOpen() {
        return state.isOpen();
    }

    @Override
    public void close() {
        close(CallbackTurn.closeDeadline());
    }

    /** A reliable publisher gets its send timeout to hand over what it has accepted. */
    @Override
    public void close(long deadline) {
        Plan plan = state.plan();
        long reliableUntil = deadline + Math.max(0, plan.sendTimeoutNanos - CallbackTurn.CLOSE_WAIT_NANOS);
        state.markClosed();
        connections.close(deadline);
        long wait = Math.min(deadline - System.nanoTime(), CLOSE_WAIT_NANOS);
        long lingerUntil = plan.reliable ? reliableUntil : System.nanoTime() + wait;
        gate.close(
                wait,
                () -> routes.outlets().forEach(outlet -> outlet.linger(lingerUntil)),
                () -> {
                    node.registry().remove(routes);
                    routes.outlets().forEach(Outlet::withdraw);
                },
                () -> routes.outlets().forEach(Outlet::close));
        node.members().remove(this);
    }

    @Override
    public String toString() {
        return "publisher of '" + topic() + "'";
    }
}
