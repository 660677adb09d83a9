package ecal.api.internal.subscribe;

import ecal.api.codec.Decoder;
import ecal.api.config.SubscriberOptions;
import ecal.api.config.WaitStrategy;
import ecal.api.core.DataType;
import ecal.api.core.Stats;
import ecal.api.internal.discovery.LocalEntity;
import ecal.api.internal.registration.Role;
import ecal.api.internal.runtime.Waiting;
import ecal.api.internal.topic.Backlog;
import ecal.api.internal.topic.NodeEndpoint;
import ecal.api.internal.topic.TopicEnvironment;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Flow;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A subscriber as its program sees it. {@link InboundRoutes} finds its publishers, and {@link Delivery} serves the program. */
public final class NodeSubscriber<T> extends NodeEndpoint implements Subscriber<T> {
    private static final long DRAIN_LOOK_NANOS = 1_000_000;

    final Decoder<T> decoder;
    final Delivery<T> delivery;
    private final DataType type;
    private final SubscriberOptions options;
    private final InboundRoutes<T> routes;
    private final SampleFlow<T> flow;

    public NodeSubscriber(TopicEnvironment node, String topic, Decoder<T> decoder, SubscriberOptions options) {
        super(node, Role.SUBSCRIBER, topic);
        this.decoder = decoder;
        this.options = options;
        type = runtime.checkType(decoder.type());
        delivery = new Delivery<>(this, options, newTurn(options.singleThreaded(), "poll the subscriber of"));
        routes = new InboundRoutes<>(this);
        flow = new SampleFlow<>(this);
    }

    /** Joins the topic. */
    public void open() {
        node.members().add(this);
        delivery.deadline.start();
        routes.start();
    }

    @Override
    public Subscriber<T> onMessage(Consumer<? super Sample<T>> callback) {
        if (options.waitStrategy() == WaitStrategy.CALLER) {
            throw new IllegalStateException(
                    "The " + this + " waits on its caller's thread, so it takes no callback; use poll");
        }
        setCallback(callback, null);
        return this;
    }

    /** Sets a callback that runs on a dispatcher's thread, or with null on any. */
    public Callbacks<T> setCallback(Consumer<? super Sample<T>> callback, @Nullable Strand strand) {
        if (flow.isSubscribed()) {
            throw new IllegalStateException(
                    "The " + this + " takes no callback while its flow has a subscription; cancel that first");
        }
        delivery.callbacks.set(Objects.requireNonNull(callback, "callback"), strand);
        return delivery.callbacks;
    }

    @Override
    public void removeCallback() {
        delivery.callbacks.set(null, null);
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
        Objects.requireNonNull(timeout, "timeout");
        int count = delivery.poll(limit, Objects.requireNonNull(consumer, "consumer"));
        return count > 0 || !timeout.isPositive()
                ? count
                : delivery.pollWaiting(Waiting.nanos(timeout), limit, consumer);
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
        return counters.drops.get();
    }

    @Override
    public Stats stats() {
        long now = System.nanoTime();
        Backlog backlog = isOpen() ? counters.backlog : Backlog.NONE;
        return new Stats(
                counters.delivered(),
                Math.max(counters.bytes, counters.bytesAtLeast),
                Map.of(),
                dropCount(),
                backlog.messages(),
                backlog.age(),
                delivery.timing.latencies.percentiles(now),
                delivery.timing.callbackTimes.percentiles(now));
    }

    @Override
    public SubscriberOptions options() {
        return options;
    }

    @Override
    public DataType type() {
        return type;
    }

    @Override
    public String dump() {
        return routes.dump();
    }

    @Override
    public boolean isOpen() {
        return delivery.isOpen();
    }

    /** Whether it has a publisher, or may still get messages of one. */
    public boolean hasRoutes() {
        return !routes.isDrained() || !delivery.inbox.isIdle();
    }

    @Override
    public void beginDrain() {
        if (options.drainTimeout().isPositive() && delivery.callbacks.isSet()) {
            routes.leave();
        }
    }

    @Override
    public void awaitDrain() {
        long limit = Waiting.nanos(options.drainTimeout());
        boolean interrupted = false;
        long handled = counters.messages;
        long quietSince = System.nanoTime();
        while (routes.isLeavingWithin(limit, System.nanoTime() - quietSince)
                && delivery.isServingCallback()
                && hasRoutes()) {
            if (delivery.isBusy() || counters.messages != handled) {
                handled = counters.messages;
                quietSince = System.nanoTime();
            }
            interrupted |= Thread.interrupted();
            runtime.runSteps(DRAIN_LOOK_NANOS);
            Strand strand = delivery.callbacks.strand();
            if (strand == null || !strand.serveIfUnattended()) {
                LockSupport.parkNanos(DRAIN_LOOK_NANOS);
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close(long deadline) {
        delivery.close(deadline);
        delivery.deadline.stop();
        flow.close(deadline);
        connections.close(deadline);
        routes.stop();
        node.members().remove(this);
    }

    @Override
    protected LocalEntity entity() {
        return routes;
    }
}
