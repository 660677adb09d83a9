package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.internal.discovery.LocalEntity;
import ecal.api.internal.registration.Handshake;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.registration.TopicRegistration.LayerEntry;
import ecal.api.internal.runtime.NodeIdentity;
import ecal.api.internal.topic.Connections;
import ecal.api.internal.topic.Dump;
import ecal.api.internal.topic.RateMeter;
import ecal.api.internal.topic.TopicAttributes;
import ecal.api.internal.topic.TopicEnvironment;
import ecal.api.spi.Outlet;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.Peer;
import ecal.api.spi.Recipient;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A publisher as discovery sees it: chooses a layer for each subscriber, and starts layers as they are needed. */
final class OutboundRoutes implements LocalEntity {
    /** How often a layer that is always on is checked for having lost its files. */
    private static final int TICKS_PER_CHECK = 5;

    private static final String UNANSWERED =
            "it shows no sign of reading the layers that both list; enable another on both sides,"
                    + " or look at the settings that end in _rec_enabled in its ecal.ini";

    private final TopicEnvironment node;
    private final NodeIdentity self;
    private final PublisherState state;
    private final SendGate gate;
    private final Connections connections;
    private final TopicAttributes attributes;
    private final Map<Long, OutboundRoute> routes = new LinkedHashMap<>();
    private final Outlets outlets;

    private final RateMeter rate = new RateMeter();
    private final Complaints complaints;
    private long lastPairing;
    private long ticks;

    /** Whether a change has yet to reach the plan. It stays set if that fails, for the next tick to repeat. */
    private boolean unsettled;

    OutboundRoutes(
            TopicEnvironment node,
            PublisherState state,
            SendGate gate,
            Connections connections,
            TopicAttributes attributes) {
        this.gate = gate;
        this.node = node;
        this.state = state;
        this.connections = connections;
        this.attributes = attributes;
        self = node.runtime().identity();
        outlets = new Outlets(self, new PublisherContext(state, gate, this));
        complaints = new Complaints(node.runtime(), state.topic());
    }

    void start() {
        synchronized (node.registry()) {
            outlets.startPermanent(node.layers().values(), state.options());
            settle();
            node.registry().add(this);
        }
    }

    /** Puts new options in force, and every route on the layer that they prefer. */
    void apply(PublisherOptions options) {
        synchronized (node.registry()) {
            if (!state.isOpen()) {
                throw new IllegalStateException(
                        "Cannot reconfigure the publisher of '" + state.topic() + "': it is closed");
            }
            if (options.history() != state.options().history()
                    || options.singleThreaded() != state.options().singleThreaded()) {
                throw new IllegalArgumentException(
                        "The history and singleThreaded of a live publisher cannot change; create a new publisher");
            }
            outlets.startPermanent(node.layers().values(), options);
            state.setOptions(options);
            unsettled = true;
            if (options.history() > 0 && !LayerChoice.isAlwaysOn(self, self.historyLayer(), options)) {
                // It misses messages from now on, so its history is no longer the last ones.
                outlets.retire(self.historyLayer());
            }
            for (OutboundRoute route : routes.values()) {
                if (route.leg != null && route.leg.dropsPromises && isReliable()) {
                    leave(route);
                }
                choose(route);
            }
            settle();
            if (poll()) {
                node.registry().watch(this);
            }
            offerChanged();
        }
    }

    String dump() {
        synchronized (node.registry()) {
            Dump dump = new Dump(registration(), state.isOpen(), state.options().settings());
            dump.line("type", state.type()).line("clock", state.clock());
            if (state.isOpen()) {
                routes.values().forEach(route -> dump.peer(route.subscriber, route.describe()));
            }
            return dump.toString();
        }
    }

    List<Outlet> outlets() {
        synchronized (node.registry()) {
            return outlets.all();
        }
    }

    @Override
    public void onPeer(Registration peer, @Nullable InetAddress source) {
        if (!(peer instanceof TopicRegistration subscriber) || !state.isOpen()) {
            return;
        }
        OutboundRoute route = routes.computeIfAbsent(peer.id().number(), _ -> new OutboundRoute(subscriber));
        route.subscriber = subscriber;
        route.source = source;
        reportDrops(route, subscriber);
        complaints.refused(route, route.refusalOf(state.id(), state.announcedType()));
        if (route.isConnected() && !route.isConfirmed(state.id())) {
            leave(route);
        }
        if (subscriber.hasUsed(Layer.UDP)) {
            route.unanswered.remove(Layer.UDP);
        }
        if (route.hasIgnoredLeg(state.clock())) {
            moveOn(route);
        }
        choose(route);
        if (isConnecting(route)) {
            node.registry().watch(this);
        }
    }

    @Override
    public void onPeerGone(Registration peer) {
        OutboundRoute route = routes.get(peer.id().number());
        if (route != null && state.isOpen()) {
            if (peer instanceof TopicRegistration lastWord) {
                reportDrops(route, lastWord);
            }
            leave(route);
            routes.remove(peer.id().number());
        }
    }

    @Override
    public boolean poll() {
        boolean connecting = false;
        for (OutboundRoute route : routes.values()) {
            connecting |= isConnecting(route);
        }
        return connecting;
    }

    @Override
    public void tick(long now) {
        rate.observe(state.sendCalls(), now);
        if (!state.isOpen()) {
            return;
        }
        outlets.tidy();
        for (OutboundRoute route : routes.values()) {
            // A subscriber that lives answers the end of its pairing, and then gets a new one.
            if (route.leg != null && route.leg.recipient.isGone()) {
                leave(route);
            }
            if (route.undecided) {
                choose(route);
                node.registry().watch(this);
            }
        }
        if (++ticks % TICKS_PER_CHECK == 0
                && state.options().history() > 0
                && outlets.renewRing(node.layers().values(), state.options())) {
            unsettled = true;
        }
        if (unsettled) {
            settle();
        }
    }

    @Override
    public TopicRegistration registration() {
        List<LayerEntry> layers = new ArrayList<>();
        outlets.current()
                .forEach((layer, outlet) ->
                        layers.add(new LayerEntry(outlet.offer(), true, isInUse(layer) && state.clock() > 0)));
        List<Pairing> pairings = new ArrayList<>();
        int local = 0;
        for (OutboundRoute route : routes.values()) {
            local += self.isLocalTo(route.subscriber) ? 1 : 0;
            Leg leg = route.leg;
            if (leg != null && route.subscriber.origin().isJava()) {
                pairings.add(
                        new Pairing(route.subscriber.id().number(), leg.layer, leg.pairing, leg.since, leg.connected));
            }
        }
        return new TopicRegistration(
                Role.PUBLISHER,
                state.id(),
                self.origin(),
                state.topic(),
                state.announcedType(),
                layers,
                state.figures(local, routes.size() - local, rate.milliHertz()),
                new Handshake(
                        state.clock(),
                        isReliable() || routes.values().stream().anyMatch(OutboundRoute::reliesOnRegistration),
                        pairings),
                attributes.current());
    }

    /** Puts the route on the best layer that works. */
    private void choose(OutboundRoute route) {
        route.undecided = false;
        if (route.subscriber.handshake().refusals().containsKey(state.id().number())) {
            // It may have taken and left its place before its verdict, so a later consent needs a new one.
            leave(route);
            return;
        }
        String problem = route.unanswered.isEmpty()
                ? "they have no layer in common; enable one on both sides, and add ecal.shm or ecal.net"
                : UNANSWERED;
        for (Layer candidate : candidates(route)) {
            PayloadLayer layer = node.layers().get(candidate);
            if (route.uses(candidate)) {
                return;
            }
            if (layer == null) {
                continue;
            }
            try {
                if (layer.reaches(route.peer(candidate, 0))) {
                    enter(route, layer);
                    return;
                }
                if (route.leg == null && layer.isInDoubt()) {
                    route.undecided = true;
                    return;
                }
                if (candidate == Layer.SHM && route.hasSharedMemory) {
                    problem = "its files in /dev/shm are gone, so it has probably died";
                } else if (candidate == Layer.SHM && self.isSameDomain(route.subscriber)) {
                    problem = "they do not share /dev/shm; give them different values of "
                            + "registration.shm_transport_domain, or one /dev/shm";
                    complaints.unreachable(route, "shared memory", problem);
                }
            } catch (EcalException e) {
                problem = String.valueOf(e.getMessage());
                complaints.unreachable(route, "the " + candidate + " layer", problem);
            }
        }
        leave(route);
        complaints.unreachable(route, "any layer", problem);
    }

    private List<Layer> candidates(OutboundRoute route) {
        List<Layer> candidates = new ArrayList<>(LayerChoice.candidates(self, state.options(), route.subscriber));
        candidates.removeAll(route.unanswered);
        return candidates;
    }

    /** Gives up the present layer. After the last one, those get another chance that show when they work. */
    private void moveOn(OutboundRoute route) {
        route.unanswered.add(Objects.requireNonNull(route.leg).layer);
        if (candidates(route).stream().noneMatch(node.layers()::containsKey)) {
            complaints.unreachable(route, "any layer", UNANSWERED);
            route.unanswered.retainAll(Set.of(Layer.UDP));
        }
    }

    private void enter(OutboundRoute route, PayloadLayer layer) {
        long pairing = ++lastPairing;
        unsettled = true;
        Outlet outlet = outlets.of(layer);
        Recipient recipient = outlet.add(route.peer(layer.layer(), pairing));
        Leg leg = new Leg(layer.layer(), outlet, pairing, recipient, reason -> complaints.unconfirmable(route, reason));

        leg.dropsPromises = route.subscriber.handshake().firstRelease() && !isReliable();
        end(route);
        route.leg = leg;
        settle();
    }

    private void leave(OutboundRoute route) {
        if (route.leg != null) {
            end(route);
            settle();
        }
    }

    /** Each step can be repeated, should a later one fail. */
    private void end(OutboundRoute route) {
        Leg leg = route.leg;
        if (leg != null) {
            unsettled = true;
            leg.connected = false;
            // In one step for whoever asks for the count: no send then leaves out a subscriber that it includes, or
            // reports one that it does not.
            synchronized (connections) {
                updatePlan();
                connections.disconnect(route.subscriber.id());
            }
            leg.recipient.close();
            route.leg = null;
        }
    }

    /** Completes the connection if the subscriber is ready, and returns whether only the layer is still to be awaited. */
    private boolean isConnecting(OutboundRoute route) {
        Leg leg = route.leg;
        if (leg == null || leg.connected || !route.isConfirmed(state.id()) || !state.isOpen()) {
            return false;
        }
        if (!leg.recipient.isAttached()) {
            return true;
        }
        if (leg.recipient.isUnfit()) {
            route.unanswered.add(leg.layer);
            choose(route);
            return true;
        }
        leg.recipient.activate();
        node.warmUp().accept(leg.layer);
        unsettled = true;
        leg.connected = true;
        route.hasSharedMemory |= leg.layer == Layer.RING || leg.layer == Layer.SHM;
        settle();
        if (state.options().history() > 0 && leg.layer != self.historyLayer()) {
            complaints.noHistory(route, leg.layer);
        }
        return false;
    }

    /** Brings the plan, the program's view and the peers up to date with the routes. */
    private void settle() {
        updatePlan();
        List<Outlet> needed = new ArrayList<>();
        for (OutboundRoute route : routes.values()) {
            Leg leg = route.leg;
            if (leg != null) {
                needed.add(leg.outlet);
            }
            if (leg != null && leg.connected) {
                // A direct send can run beside a chore, so a sole sender does this itself when it takes up the plan.
                if (leg.since == Pairing.PENDING && !state.options().singleThreaded()) {
                    gate.betweenSends(() -> fixStart(leg));
                }
                connections.connect(route.subscriber.id(), route.subscriber.type(), true);
            }
        }
        outlets.settle(needed);
        offerChanged();
        unsettled = false;
    }

    /** Only between two sends is it certain that every later message is meant for the subscriber. */
    void fixStart(Leg leg) {
        if (leg.since == Pairing.PENDING) {
            leg.since = state.clock();
            offerChanged();
        }
    }

    private void reportDrops(OutboundRoute route, TopicRegistration latest) {
        long count =
                route.drops.advance(latest, state.id(), () -> !node.registry().knowsRival(this, state.id()));
        if (count > 0) {
            connections.dropped(latest.id(), route.subscriber.type(), count);
        }
    }

    private void updatePlan() {
        state.setPlan(outlets.plan(
                state.options(),
                routes.values().stream()
                        .filter(OutboundRoute::isConnected)
                        .map(route -> Objects.requireNonNull(route.leg))
                        .toList()));
    }

    private boolean isReliable() {
        return state.options().reliability() == Reliability.RELIABLE;
    }

    private boolean isInUse(Layer layer) {
        return LayerChoice.isAlwaysOn(self, layer, state.options())
                || routes.values().stream().anyMatch(route -> route.isConnected() && route.uses(layer));
    }

    @Override
    public Role role() {
        return Role.PUBLISHER;
    }

    @Override
    public String name() {
        return state.topic();
    }

    List<Peer> subscribersWith(Layer layer) {
        synchronized (node.registry()) {
            return routes.values().stream()
                    .filter(route -> route.subscriber.offer(layer) != null)
                    .map(route -> route.peer(layer, 0))
                    .toList();
        }
    }

    void offerChanged() {
        node.registry().announce(this);
    }
}
