package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.internal.discovery.LocalEntity;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.runtime.NodeIdentity;
import ecal.api.internal.topic.Backlog;
import ecal.api.internal.topic.Connections;
import ecal.api.internal.topic.TopicEnvironment;
import ecal.api.spi.Outlet;
import ecal.api.spi.PayloadLayer;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A publisher as discovery sees it: chooses a layer for each subscriber, and keeps the plan up to date. */
final class OutboundRoutes implements LocalEntity {

    private static final Duration PATIENT = Duration.ofMinutes(1);

    private static final long MOVE_NANOS = TimeUnit.SECONDS.toNanos(8);

    private static final String UNANSWERED =
            "it shows no sign of reading the layers that both list; enable another on both sides,"
                    + " or look at the settings that end in _rec_enabled in its ecal.ini";

    final Ports ports;

    private final NodePublisher<?> publisher;
    private final TopicEnvironment node;
    private final NodeIdentity self;
    private final Connections connections;
    private final Map<Long, OutboundRoute> routes = new LinkedHashMap<>();
    private final Complaints complaints;
    private long lastPairing;

    /** Whether a change has yet to reach the plan. It stays set if that fails, for the next tidying to repeat. */
    private boolean unsettled;

    OutboundRoutes(NodePublisher<?> publisher) {
        this.publisher = publisher;
        node = publisher.node;
        connections = publisher.connections;
        self = publisher.runtime.identity();
        ports = new Ports(node.layers(), publisher);
        complaints = new Complaints(publisher.runtime, publisher.topic());
    }

    void start() {
        synchronized (node.registry()) {
            ports.startPermanent(publisher.options());
            settle();
            node.registry().add(this);
        }
    }

    Collection<OutboundRoute> all() {
        return routes.values();
    }

    /** Puts every route on the layer that the options now prefer. */
    void chooseAnew() {
        unsettled = true;
        routes.values().forEach(this::choose);
        settle();
        if (poll()) {
            node.registry().watch(this);
        }
    }

    @Override
    public void onPeer(Registration peer, @Nullable InetAddress source) {
        if (!(peer instanceof TopicRegistration subscriber)) {
            return;
        }
        if (!publisher.isOpen()) {
            // A close waits for a subscriber whose connection is down, for as long as that is heard.
            OutboundRoute known = routes.get(peer.id().number());
            if (known != null) {
                known.noteProgress(subscriber, publisher.id());
            }
            return;
        }
        OutboundRoute route = routes.computeIfAbsent(peer.id().number(), _ -> new OutboundRoute(subscriber));
        route.subscriber = subscriber;
        route.source = source;
        route.noteHeard();
        route.silent = false;
        reportDrops(route, subscriber);
        complaints.refused(
                route, subscriber.handshake().refusals().get(publisher.id().number()));
        if (route.leg != null && route.leg.connected) {
            followReceipt(route, route.leg);
        }
        if (subscriber.hasUsed(Layer.UDP)) {
            route.unanswered.remove(Layer.UDP);
        }
        if (route.hasIgnoredLeg(publisher.header.clock)) {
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
        if (route != null && publisher.isOpen()) {
            if (peer instanceof TopicRegistration lastWord) {
                reportDrops(route, lastWord);
            }
            if (route.leg != null && !route.silent) {
                route.leg.recipient.reached(Long.MAX_VALUE);
            }
            leave(route);
            routes.remove(peer.id().number());
        }
    }

    @Override
    public void onPeerSilent(Registration peer) {
        OutboundRoute route = routes.get(peer.id().number());
        if (route != null) {
            route.silent = true;
            if (!outwaitsSilence(route)) {
                onPeerGone(peer);
            }
        }
    }

    @Override
    public void onSilentPeerGone(Registration peer) {
        onPeerGone(peer);
    }

    /** A patient publisher, such as a lossless player, also waits for a subscriber at a breakpoint. */
    private boolean outwaitsSilence(OutboundRoute route) {
        PublisherOptions options = publisher.options();
        return options.reliability() == Reliability.RELIABLE
                && options.sendTimeout().compareTo(PATIENT) >= 0
                && route.leg != null
                && route.leg.connected
                && route.leg.recipient.isAlive();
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
    public void tidy(long now) {
        publisher.counters.tidy(now, publisher.attempts());

        // The next send then notes its time, for the rate.
        publisher.toTime = Math.max(publisher.toTime, 1);
        publisher.turn.disturb();
        publisher.chores.runIfIdle();
        if (!publisher.isOpen()) {
            return;
        }
        ports.tidy();
        long backlog = 0;
        long age = 0;
        long silenceNanos =
                publisher.runtime.configuration().registration().refresh().toNanos() * 3 / 2;
        for (OutboundRoute route : List.copyOf(routes.values())) {
            if (route.silent && !outwaitsSilence(route)) {
                onPeerGone(route.subscriber);
                continue;
            }
            // A subscriber that lives answers the end of its pairing, and then gets a new one.
            if (route.leg != null && route.leg.recipient.isGone()) {
                leave(route);
            }
            if (route.undecided) {
                choose(route);
                node.registry().watch(this);
            }
            Backlog behind = route.backlog(now, silenceNanos);
            backlog = Math.max(backlog, behind.messages());
            age = Math.max(age, behind.ageNanos());
        }
        publisher.counters.backlog = new Backlog(backlog, age);
        if (unsettled) {
            settle();
        }
    }

    @Override
    public TopicRegistration registration() {
        return PublisherRegistration.of(publisher, ports, routes.values());
    }

    /**
     * Moves the subscribers that UDP served by default to TCP, under the registry lock. They stay connected: TCP keeps their
     * messages until they have come for them.
     */
    void leaveUdp() {
        for (OutboundRoute route : routes.values()) {
            Leg old = route.leg;
            List<Layer> ranking = candidates(route);
            PayloadLayer tcp = node.layers().get(Layer.TCP);
            if (old != null
                    && old.connected
                    && old.layer == Layer.UDP
                    && tcp != null
                    && route.subscriber.origin().isJava()
                    && ranking.contains(Layer.TCP)
                    && ranking.indexOf(Layer.TCP) < ranking.indexOf(Layer.UDP)) {
                try {
                    Leg leg = new Leg(Layer.TCP, ports.of(tcp), ++lastPairing, route, complaints);
                    leg.recipient.activate();
                    leg.connected = true;
                    leg.movedAt = OptionalLong.of(System.nanoTime());
                    route.leg = leg;
                    old.recipient.close();
                } catch (EcalException e) {
                    complaints.unreachable(route, "the TCP layer", String.valueOf(e.getMessage()));
                }
            }
        }
        settle();
    }

    private void followReceipt(OutboundRoute route, Leg leg) {
        Pairing receipt = route.subscriber.handshake().with(publisher.id());
        if (route.isConfirmed(publisher.id())) {
            leg.movedAt = OptionalLong.empty();
            route.noteProgress(route.subscriber, publisher.id());
        } else if (leg.movedAt.isEmpty() || receipt == null) {
            part(route, leg);
        } else if (System.nanoTime() - leg.movedAt.getAsLong() > MOVE_NANOS) {
            route.unanswered.add(Layer.TCP);
            complaints.unreachable(
                    route,
                    "TCP",
                    "it does not connect, so large messages go over UDP and are easily lost; check the firewall, or set java.port");
        }
    }

    /** Puts the route on the best layer that works. */
    private void choose(OutboundRoute route) {
        route.undecided = false;
        if (route.subscriber.handshake().refusals().containsKey(publisher.id().number())) {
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
                    publisher.tidySoon();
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
        List<Layer> candidates = new ArrayList<>(
                LayerChoice.candidates(self, publisher.options(), route.subscriber, publisher.outgrewUdp));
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
        Leg leg = new Leg(layer.layer(), ports.of(layer), pairing, route, complaints);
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
            disconnect(route, leg);
            leg.recipient.close();
            route.leg = null;
        }
    }

    /** The subscriber has ended the pairing, and may be reading on. So a send that is under way still reaches it. */
    private void part(OutboundRoute route, Leg leg) {
        unsettled = true;
        disconnect(route, leg);
        publisher.betweenSends(() -> leg.end = publisher.header.clock);
        leg.parting = true;
    }

    private void disconnect(OutboundRoute route, Leg leg) {
        leg.connected = false;
        // In one step for whoever asks for the count: no send then leaves out a subscriber that it includes, or
        // reports one that it does not.
        synchronized (connections) {
            updatePlan();
            connections.disconnect(route.subscriber.id());
        }
    }

    /** Completes the connection if the subscriber is ready, and returns whether only the layer is still to be awaited. */
    private boolean isConnecting(OutboundRoute route) {
        Leg leg = route.leg;
        if (leg != null && leg.parting) {
            if (leg.end != Pairing.PENDING) {
                route.earlierEnd = leg.end;
                leave(route);
                choose(route);
            }
            return true;
        }
        if (leg == null || leg.connected || !route.isConfirmed(publisher.id()) || !publisher.isOpen()) {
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
        if (!publisher.options().singleThreaded()) {
            node.warmUp().accept(leg.layer);
        }
        unsettled = true;
        leg.connected = true;
        route.hasSharedMemory |= leg.layer == Layer.RING || leg.layer == Layer.SHM;
        settle();

        return false;
    }

    /** Brings the plan, the program's view and the peers up to date with the routes. */
    void settle() {
        unsettled = true;
        updatePlan();
        for (OutboundRoute route : routes.values()) {
            if (route.isConnected()) {
                connections.connect(route.subscriber.id(), route.subscriber.type(), true);
            }
        }
        if (publisher.isOpen()) {
            ports.closeUnused(legs());
        }
        publisher.announce();
        unsettled = false;
    }

    private void reportDrops(OutboundRoute route, TopicRegistration latest) {
        long count =
                route.newDrops(latest, publisher.id(), () -> !node.registry().knowsRival(this, publisher.id()));
        if (count > 0) {
            publisher.counters.drops.addAndGet(count);
            connections.dropped(latest.id(), route.subscriber.type(), count);
        }
    }

    private void updatePlan() {
        List<Leg> connected = legs().stream().filter(leg -> leg.connected).toList();
        List<Outlet> outlets = new ArrayList<>(ports.outlets(connected));
        if (publisher.options().history() > 0) {
            outlets.add(publisher.history);
        }
        publisher.plan(outlets, connected);
    }

    private List<Leg> legs() {
        return routes.values().stream()
                .map(route -> route.leg)
                .filter(Objects::nonNull)
                .toList();
    }

    @Override
    public Role role() {
        return Role.PUBLISHER;
    }

    @Override
    public String name() {
        return publisher.topic();
    }
}
