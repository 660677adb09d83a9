package ecal.api.internal.publish;

import ecal.api.codec.Codec;
import ecal.api.config.PublisherOptions;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.core.Stats;
import ecal.api.internal.discovery.LocalEntity;
import ecal.api.internal.runtime.Turn;
import ecal.api.internal.topic.Backlog;
import ecal.api.internal.topic.Dump;
import ecal.api.internal.topic.TopicEnvironment;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.SendResult;
import ecal.api.spi.Outlet;
import ecal.api.spi.OutletContext;
import ecal.api.spi.Patience;
import ecal.api.spi.Peer;
import ecal.api.spi.Port;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** A publisher from its creation to its close. {@link OutboundRoutes} finds its subscribers, and {@link Sender} serves them. */
public final class NodePublisher<T> extends Sender<T> implements OutletContext {
    /** How long a close waits for a send on another thread, and for subscribers to fetch the last message. */
    private static final long CLOSE_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /** Guarded by the registry lock. */
    final AnnouncedTypes types;

    private final OutboundRoutes routes;
    private final OptionalLong fixedSize;

    /** Makes changes take turns, as the program's function must not run under the registry lock. */
    private final Object reconfiguring = new Object();

    private final Object closing = new Object();
    private volatile DataType type;
    private volatile PublisherOptions options;

    public NodePublisher(TopicEnvironment node, String topic, Codec<T> codec, PublisherOptions options) {
        super(node, topic, codec, options);
        this.options = options;
        type = runtime.checkType(codec.type());
        types = new AnnouncedTypes(
                type, options, runtime.configuration().registration().timeout());
        fixedSize = codec.fixedSize();
        routes = new OutboundRoutes(this);
    }

    /** Joins the topic. */
    public void open() {
        node.members().add(this);
        routes.start();
    }

    @Override
    public Loan loan(long size) {
        return new BufferLoan(this).renew(size);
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
        return options;
    }

    @Override
    public void reconfigure(UnaryOperator<PublisherOptions> change) {
        synchronized (reconfiguring) {
            PublisherOptions changed = Objects.requireNonNull(change.apply(options), "the changed options");
            if (changed.history() != options.history() || changed.singleThreaded() != options.singleThreaded()) {
                throw new IllegalArgumentException(
                        "The history and singleThreaded of a live publisher cannot change; create a new publisher");
            }
            synchronized (node.registry()) {
                if (!isOpen()) {
                    throw new IllegalStateException("Cannot reconfigure the " + this + ": it is closed");
                }
                routes.ports.startPermanent(changed);
                types.follow(type, changed, header.clock);
                options = changed;
                routes.chooseAnew();
            }
        }
    }

    @Override
    public DataType type() {
        return type;
    }

    @Override
    public void setType(DataType newType) {
        synchronized (node.registry()) {
            types.follow(runtime.checkType(newType), options, header.clock);
            type = newType;
            routes.settle();
        }
    }

    @Override
    public String dump() {
        synchronized (node.registry()) {
            Dump dump = new Dump(routes.registration(), this, options.settings());
            dump.line("type", type).line("clock", header.clock);
            for (SendResult result : SendResult.values()) {
                dump.line("result " + result, counters.countOf(result));
            }
            if (isOpen()) {
                routes.all().forEach(route -> dump.peer(route.subscriber, route.describe()));
            }
            return dump.toString();
        }
    }

    /** A reliable publisher gets its send timeout to hand over what it has accepted. */
    @Override
    public void close(long deadline) {
        Plan last;
        List<Port> ports;
        synchronized (node.registry()) {
            last = latest;
            ports = routes.ports.all();
            plan(List.of(Plan.Refusal.CLOSED), List.of());
        }
        connections.close(deadline);
        long wait = Math.min(deadline - System.nanoTime(), CLOSE_WAIT_NANOS);
        long reliableUntil = deadline + Math.max(0, last.sendTimeoutNanos - Turn.CLOSE_WAIT_NANOS);
        synchronized (closing) {
            if (!withdrawn) {
                leaveTopic(ports, wait, last.reliable ? reliableUntil : System.nanoTime() + wait);
            }
        }
        node.members().remove(this);
    }

    @Override
    void leaveUdp() {
        synchronized (node.registry()) {
            outgrewUdp = true;
            if (isOpen()) {
                routes.leaveUdp();
            }
        }
    }

    @Override
    protected LocalEntity entity() {
        return routes;
    }

    /** Under the registry lock. A send under way starts over if it meets another plan, so an equal one replaces none. */
    void plan(List<Outlet> outlets, List<Leg> legs) {
        Plan next = new Plan(options, types.number(), outlets, legs, this::reportLoss);
        if (isOpen() && !next.isSameAs(latest)) {
            latest = next;
            chores.remind();
            chores.runIfIdle();
        }
    }

    /** With the turn, the publisher's last word counts every message. Without it, the sender frees what it was using. */
    private void leaveTopic(List<Port> ports, long waitNanos, long lingerUntil) {
        if (!turn.isHeldByCurrentThread() && turn.take(waitNanos)) {
            try {
                ports.forEach(port -> port.linger(lingerUntil));
            } finally {
                turn.release();
            }
        }
        withdrawn = true;
        node.registry().remove(routes);
        ports.forEach(Port::withdraw);
        chores.add(history::close);
        ports.forEach(port -> chores.add(port::close));
    }

    @Override
    public List<Peer> subscribersWith(Layer layer) {
        synchronized (node.registry()) {
            return routes.all().stream()
                    .filter(route -> route.subscriber.offer(layer) != null)
                    .map(route -> route.peer(layer, 0))
                    .toList();
        }
    }

    @Override
    public void offerChanged() {
        announce();
    }

    @Override
    public Patience patience() {
        return patience;
    }

    @Override
    public void betweenSends(Runnable chore) {
        chores.add(chore);
    }

    @Override
    public Stats stats() {
        Map<String, Long> results = new HashMap<>();
        for (SendResult result : SendResult.values()) {
            results.put(result.name(), counters.countOf(result));
        }
        Backlog backlog = isOpen() ? counters.backlog : Backlog.NONE;
        return new Stats(
                counters.messages,
                counters.bytes,
                results,
                counters.drops.get(),
                backlog.messages(),
                backlog.age(),
                Optional.empty(),
                Optional.empty());
    }
}
