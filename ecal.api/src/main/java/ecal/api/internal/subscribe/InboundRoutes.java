package ecal.api.internal.subscribe;

import ecal.api.config.SubscriberOptions;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.internal.discovery.LocalEntity;
import ecal.api.internal.registration.Handshake;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.TopicFigures;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.registration.TopicRegistration.LayerEntry;
import ecal.api.internal.topic.Backlog;
import ecal.api.internal.topic.Connections;
import ecal.api.internal.topic.Counters;
import ecal.api.internal.topic.Dump;
import ecal.api.internal.topic.TopicEnvironment;
import ecal.api.spi.Intake;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A subscriber as discovery sees it: keeps one {@link InboundRoute} for each publisher of its topic. */
final class InboundRoutes<T> implements LocalEntity {
    /** How many expired publishers are known again when they return. */
    private static final int REMEMBERED = 4096;

    /** How long a subscriber that leaves waits for a publisher to hear of it. That covers one lost registration. */
    private static final long FAREWELL_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final NativeGreeting greeting = new NativeGreeting();
    private final TopicEnvironment node;
    private final NodeSubscriber<T> subscriber;
    private final Connections connections;
    private final LagWatch lagWatch;
    private final Map<Layer, Intake> intakes = new EnumMap<>(Layer.class);
    private final Map<Long, InboundRoute<T>> routes = new LinkedHashMap<>();
    private final Map<Long, InboundRoute<T>> departed = new HashMap<>();
    private final LinkedHashMap<Long, Account> expired = new LinkedHashMap<>();

    /** Whether losses wait for the next tidying, which tells the program. */
    private volatile boolean hasDrops;

    private @Nullable StandIn standIn;
    private boolean leaving;
    private long leavingSince;

    InboundRoutes(NodeSubscriber<T> subscriber) {
        this.subscriber = subscriber;
        node = subscriber.node;
        connections = subscriber.connections;
        lagWatch = new LagWatch(subscriber);
    }

    void start() {
        SubscriberOptions options = subscriber.options();
        synchronized (node.registry()) {
            node.layers().forEach((kind, layer) -> {
                if (kind == Layer.TCP
                        ? options.takesTcpFromJava()
                        : options.layer(kind) && (kind != Layer.RING || options.layer(Layer.SHM))) {
                    intakes.put(kind, layer.openIntake(name(), options));
                }
            });
            node.registry().add(this);
        }
    }

    /** Takes no new publisher, and lets each route end after the last message that was meant for it. */
    void leave() {
        synchronized (node.registry()) {
            if (!leaving) {
                leaving = true;
                leavingSince = System.nanoTime();
                routes.values().forEach(InboundRoute::leave);
                node.registry().announce(this);
            }
        }
    }

    /**
     * Whether it has been leaving for less than a time. Gives up the publishers that have not answered.
     *
     * @param quietNanos for how long no message has been handled
     */
    boolean isLeavingWithin(long nanos, long quietNanos) {
        synchronized (node.registry()) {
            long passed = System.nanoTime() - leavingSince;
            if (leaving && passed > FAREWELL_NANOS) {
                routes.values().forEach(InboundRoute::closeUnanswered);
                if (quietNanos > FAREWELL_NANOS && passed > 2 * FAREWELL_NANOS) {
                    Stream.concat(routes.values().stream(), departed.values().stream())
                            .forEach(InboundRoute::giveUpIfUnanswered);
                }
            }
            return leaving && passed < nanos;
        }
    }

    boolean isDrained() {
        synchronized (node.registry()) {
            return Stream.concat(routes.values().stream(), departed.values().stream())
                    .allMatch(route -> route.drained);
        }
    }

    /** Also undoes a start that failed half way. */
    void stop() {
        synchronized (node.registry()) {
            node.registry().remove(this);
            routes.values().forEach(InboundRoute::close);
            routes.clear();
            updateStandIn();
            intakes.values().forEach(Intake::close);
            intakes.clear();
        }
    }

    String dump() {
        synchronized (node.registry()) {
            Dump dump =
                    new Dump(registration(), subscriber, subscriber.options().settings());

            routes.values().forEach(route -> route.describeIn(dump));
            return dump.toString();
        }
    }

    @Override
    public void onPeer(Registration peer, @Nullable InetAddress source) {
        InboundRoute<T> previous = departed.get(peer.id().number());
        if (previous != null && !previous.drained) {
            // An expired publisher is back, and two routes would each deliver its messages. It will register again.
            return;
        }
        if (peer instanceof TopicRegistration publisher
                && (!leaving || routes.containsKey(peer.id().number()))) {
            boolean isNew = !routes.containsKey(peer.id().number());
            InboundRoute<T> route = routes.computeIfAbsent(peer.id().number(), _ -> newRoute(publisher));
            expired.remove(peer.id().number());
            departed.remove(peer.id().number());
            route.update(publisher, source);
            if (advance(route) || (route.shunsMemory && standIn == null)) {
                node.registry().watch(this);
            }
            if (isNew && !publisher.origin().isJava()) {
                greeting.met(peer.id().number(), route.attached);
                node.registry().watch(this);
            }
        }
    }

    @Override
    public void onPeerGone(Registration peer) {
        if (peer instanceof TopicRegistration lastWord) {
            InboundRoute<T> route = routes.get(peer.id().number());
            if (route != null) {
                finish(route, lastWord);
            } else if (expired.containsKey(peer.id().number())) {
                settleAccount(lastWord);
            }
        }
    }

    /** On this host, registrations are not lost for that long. */
    @Override
    public boolean hearsFrom(Registration peer) {
        InboundRoute<T> route = routes.get(peer.id().number());
        return route != null && route.isFlowing() && !node.runtime().identity().isSameHost(peer);
    }

    @Override
    public void onPeerSilent(Registration peer) {
        InboundRoute<T> route = routes.get(peer.id().number());
        if (route != null) {
            route.fallSilent();
            forgetIfOver(route);
        }
    }

    @Override
    public void onSilentPeerGone(Registration peer) {
        onPeerGone(peer);
    }

    private InboundRoute<T> newRoute(TopicRegistration publisher) {
        Account known = expired.get(publisher.id().number());
        return new InboundRoute<>(
                subscriber,
                intakes,
                publisher,
                known != null ? known : new Account(subscriber.options().dropOutOfOrder(), this::countDrops));
    }

    /** On any thread. */
    private void countDrops(long count) {
        subscriber.counters.drops.addAndGet(count);
        if (count > 0 && !hasDrops) {
            hasDrops = true;
            subscriber.tidySoon();
        }
    }

    private void forgetIfOver(InboundRoute<T> route) {
        if (route.isOver()) {
            expired.put(route.publisher.id().number(), route.account);
            if (expired.size() > REMEMBERED) {
                expired.pollFirstEntry();
            }
            finish(route, route.publisher);
        }
    }

    private void finish(InboundRoute<T> route, TopicRegistration lastWord) {
        departed.put(lastWord.id().number(), route);
        route.finish(lastWord);
        routes.remove(lastWord.id().number());
        if (route.shunsMemory) {
            node.registry().watch(this);
        }
    }

    /** Counts what a publisher has sent between its expiry and its end. */
    private void settleAccount(TopicRegistration lastWord) {
        InboundRoute<T> draining = departed.get(lastWord.id().number());
        finish(draining != null && !draining.drained ? draining : newRoute(lastWord), lastWord);
    }

    @Override
    public int takeCopies(boolean introduced) {
        return greeting.takeCopies();
    }

    @Override
    public boolean poll() {
        boolean connecting = false;
        for (InboundRoute<T> route : routes.values()) {
            connecting |= advance(route);
        }
        if (greeting.expire(System.nanoTime())) {
            node.registry().announce(this);
        }
        updateStandIn();
        return connecting || greeting.isWaiting();
    }

    /** Not for the time when the registry goes through its entities, as it does to tell of a peer and to tidy. */
    private void updateStandIn() {
        boolean needed = routes.values().stream().anyMatch(route -> route.shunsMemory);
        if (needed && standIn == null) {
            standIn = new StandIn();
            node.registry().add(standIn);
        } else if (!needed && standIn != null) {
            node.registry().remove(standIn);
            standIn = null;
        }
    }

    /** Returns whether the route is still connecting. */
    private boolean advance(InboundRoute<T> route) {
        Pairing receipt = route.receipt;
        String refusal = route.refusal;
        boolean wasAttached = route.attached;
        boolean connecting = route.advance();
        if (!wasAttached && !subscriber.options().singleThreaded()) {
            route.forEachAttachedLayer(node.warmUp());
        }
        boolean greets =
                route.attached && greeting.attached(route.publisher.id().number());
        if (greets || !Objects.equals(receipt, route.receipt) || !Objects.equals(refusal, route.refusal)) {
            node.registry().announce(this);
        }
        return connecting;
    }

    @Override
    public void tidy(long now) {
        Delivery<T> delivery = subscriber.delivery;
        if (hasDrops && node.runtime().lockstep() != null) {
            subscriber.announce();
        }
        hasDrops = false;
        delivery.tidy(now);
        Backlog backlog = delivery.inbox.backlog();

        for (InboundRoute<T> route : List.copyOf(routes.values())) {
            backlog = backlog.plus(route.takeBacklog());
            route.reportDrops();
            route.noteProgress(now);
            forgetIfOver(route);
        }
        for (InboundRoute<T> route : departed.values()) {
            backlog = backlog.plus(route.takeBacklog());
        }
        subscriber.counters.backlog = delivery.latestOnly ? Backlog.NONE : backlog;
        lagWatch.look(now);
        departed.values().removeIf(route -> {
            if (route.drained) {
                connections.disconnect(route.publisher.id());
            }
            return route.drained;
        });
    }

    @Override
    public TopicRegistration registration() {
        Counters counters = subscriber.counters;
        List<LayerEntry> layers = new ArrayList<>();
        node.layers().forEach((kind, layer) -> {
            if (intakes.containsKey(kind)) {
                layers.add(new LayerEntry(
                        layer.offer(), subscriber.options().layer(kind), subscriber.delivery.hasUsed(kind)));
            }
        });
        List<Pairing> receipts = new ArrayList<>();
        Map<Long, String> refusals = new HashMap<>();
        for (InboundRoute<T> route : routes.values()) {
            Optional.ofNullable(route.receipt)
                    .ifPresent(receipt ->
                            receipts.add(receipt.withProgress(route.account.settled(), route.account.drops())));
            String refusal = route.refusal;
            if (refusal != null && refusals.size() < Handshake.MAX_REFUSALS) {
                refusals.put(route.publisher.id().number(), refusal);
            }
        }
        return new TopicRegistration(
                Role.SUBSCRIBER,
                subscriber.id(),
                node.runtime().identity().origin(),
                name(),
                subscriber.type(),
                layers,
                new TopicFigures(
                        (int) counters.lastSize,
                        0,
                        0,
                        Math.clamp(counters.drops.get(), 0, Integer.MAX_VALUE),
                        0,
                        counters.delivered(),
                        counters.milliHertz(),
                        counters.latency(),
                        subscriber.stats(),
                        subscriber.delivery.latestOnly),
                new Handshake(0, false, 0, 0, Map.of(), receipts, refusals),
                subscriber.attributes());
    }

    @Override
    public Role role() {
        return Role.SUBSCRIBER;
    }

    @Override
    public String name() {
        return subscriber.topic();
    }

    /**
     * A second registration, without shared memory, for whose sake native publishers send on the network. The subscriber's own
     * cannot ask for that: eCAL after 6.1.1 keeps the layer that it chose at the first registration, and to unregister would
     * cut off the other publishers too.
     *
     * <p>It keeps the tokens, so that a Java publisher finds a layer in common. That one gets no receipt and never connects.
     */
    private final class StandIn implements LocalEntity {
        private final EntityId id = node.runtime().identity().newId();

        @Override
        public TopicRegistration registration() {
            TopicRegistration own = InboundRoutes.this.registration();
            return new TopicRegistration(
                    role(),
                    id,
                    own.origin(),
                    name(),
                    own.type(),
                    own.layers().stream()
                            .map(entry -> new LayerEntry(
                                    entry.offer(),
                                    entry.enabled() && entry.offer().layer() != Layer.SHM,
                                    false))
                            .toList(),
                    TopicFigures.NONE,
                    Handshake.NONE,
                    Map.of("stands_in_for", Long.toUnsignedString(own.id().number())));
        }

        /** One starts the layer. A second would let a new publisher send before the subscriber has attached. */
        @Override
        public int takeCopies(boolean introduced) {
            return introduced || !greeting.isWaiting() ? 1 : 0;
        }

        @Override
        public Role role() {
            return Role.SUBSCRIBER;
        }

        @Override
        public String name() {
            return subscriber.topic();
        }
    }
}
