package ecal.api.internal.subscribe;

import ecal.api.codec.Decoder;
import ecal.api.config.SubscriberOptions;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Handle;
import ecal.api.internal.registration.Role;
import ecal.api.internal.runtime.CallbackTurn;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Waiting;
import ecal.api.internal.topic.Connections;
import ecal.api.internal.topic.NodeMember;
import ecal.api.internal.topic.TopicAttributes;
import ecal.api.internal.topic.TopicEnvironment;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.api.pubsub.TopicEvent;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** A subscriber as its program sees it. {@link InboundRoutes} finds its publishers, and {@link ReceivePath} serves the program. */
public final class NodeSubscriber<T> implements Subscriber<T>, NodeMember {
    private final TopicEnvironment node;
    private final Subscription<T> subscription;
    private final Connections connections;
    private final TopicAttributes attributes;
    private final ReceivePath<T> path;
    private final InboundRoutes<T> routes;
    private final SampleFlow<T> flow;

    public NodeSubscriber(TopicEnvironment node, String topic, Decoder<T> decoder, SubscriberOptions options) {
        this.node = node;
        NodeRuntime runtime = node.runtime();
        subscription = new Subscription<>(
                runtime,
                runtime.identity().newId(),
                runtime.checkName("topic name", topic),
                runtime.checkType(decoder.type()),
                decoder,
                options,
                new AtomicLong());
        connections = new Connections(runtime, Role.SUBSCRIBER, topic);
        attributes = new TopicAttributes(runtime);
        path = new ReceivePath<>(subscription);
        routes = new InboundRoutes<>(node, subscription, path, connections, attributes);
        flow = new SampleFlow<>(subscription, path);
    }

    /** Joins the topic. */
    public void open() {
        node.members().add(this);
        routes.start();
    }

    @Override
    public Subscriber<T> onMessage(Consumer<? super Sample<T>> callback) {
        if (path.isReadByCaller()) {
            throw new IllegalStateException(
                    "The " + this + " waits on its caller's thread, so it takes no callback; use poll");
        }
        if (flow.isSubscribed()) {
            throw new IllegalStateException(
                    "The " + this + " takes no callback while its flow has a subscription; cancel that first");
        }
        path.setCallback(Objects.requireNonNull(callback, "callback"));
        return this;
    }

    @Override
    public void removeCallback() {
        path.setCallback(null);
    }

    @Override
    public boolean poll(Duration timeout, Consumer<? super Sample<T>> consumer) {
        return poll(timeout, 1, consumer) > 0;
    }

    @Override
    public int poll(Duration timeout, int limit, Consumer<? super Sample<T>> consumer) {
        if (limit < 1) {
            throw new IllegalArgumentException("A poll's limit must be at least 1, but is " + limit);
        }
        return path.poll(Waiting.nanos(timeout), limit, Objects.requireNonNull(consumer, "consumer"));
    }

    @Override
    public Flow.Publisher<Sample<T>> flow() {
        return flow;
    }

    @Override
    public boolean awaitPublishers(int count, Duration timeout) {
        return connections.await(count, timeout);
    }

    @Override
    public int publisherCount() {
        return connections.count();
    }

    @Override
    public long dropCount() {
        return subscription.drops().get();
    }

    @Override
    public SubscriberOptions options() {
        return subscription.options();
    }

    @Override
    public String topic() {
        return subscription.topic();
    }

    @Override
    public EntityId id() {
        return subscription.id();
    }

    @Override
    public DataType type() {
        return subscription.type();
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
        return path.isOpen();
    }

    @Override
    public void close() {
        close(CallbackTurn.closeDeadline());
    }

    @Override
    public void close(long deadline) {
        path.close(deadline);
        flow.close(deadline);
        connections.close(deadline);
        routes.stop();
        node.members().remove(this);
    }

    @Override
    public String toString() {
        return "subscriber of '" + topic() + "'";
    }
}
