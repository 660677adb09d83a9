package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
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
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.Peer;
import ecal.api.spi.Recipient;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A publisher as discovery sees it: chooses a layer for each subscriber, and starts layers as they are needed. */
final class Routing implements LocalEntity, OutletContext {
    private final TopicEnvironment node;
    private final NodeIdentity self;
    private final PublisherState state;
    private final Connections connections;
    private final TopicAttributes attributes;
    private final Map<Long, Route> routes = new LinkedHashMap<>();
    /** A layer without subscribers stays here, silent, so that a send never races with its closing. */
    private final Map<Layer, Outlet> outlets = new EnumMap<>(Layer.class);

    private final RateMeter rate = new RateMeter();
    private long lastPairing;

    Routing(TopicEnvironment node, PublisherState state, Connections connections, TopicAttributes attributes) {
        this.node = node;
        this.state = state;
        this.connections = connections;
        this.attributes = attributes;
        self = node.runtime().identity();
    }

    void start() {
        synchronized (node.registry()) {
            startPermanentLayers(options());
            updateTargets();
            node.registry().add(this);
        }
    }

    /** Puts new options in force, and every route on the layer that they prefer. */
    void apply(PublisherOptions options) {
        synchronized (node.registry()) {
            if (!state.isOpen()) {
                throw new IllegalStateException("Cannot reconfigure the publisher of '" + topic() + "': it is closed");
            }
            if (options.history() != options().history()) {
                throw new IllegalArgumentException(
                        "The history of a live publisher cannot change; create a new publisher");
            }
            startPermanentLayers(options);
            state.setOptions(options);
            routes.values().forEach(this::choose);
            updateTargets();
            if (poll()) {
                node.registry().watch(this);
            }
            offerChanged();
        }
    }

    String dump() {
        synchronized (node.registry()) {
            Dump dump = new Dump(registration(), state.isOpen(), options().settings());
            dump.line("type", state.type()).line("clock", state.clock());
            if (state.isOpen()) {
                routes.values().forEach(route -> dump.peer(route.subscriber, route.describe()));
            }
            return dump.toString();
        }
    }

    List<Outlet> outlets() {
        synchronized (node.registry()) {
            return List.copyOf(outlets.values());
        }
    }

    @Override
    public void onPeer(Registration peer, @Nullable InetAddress source) {
        if (!(peer instanceof TopicRegistration subscriber) || !state.isOpen()) {
            return;
        }
        Route route = routes.computeIfAbsent(peer.id().number(), _ -> new Route(subscriber));
        route.subscriber = subscriber;
        route.source = source;
        reportDrops(route, subscriber);
        if (route.isConnected() && !route.isConfirmed(id())) {
            leave(route);
        }
        choose(route);
        if (isConnecting(route)) {
            node.registry().watch(this);
        }
    }

    @Override
    public void onPeerGone(Registration peer) {
        Route route = routes.remove(peer.id().number());
        if (route != null) {
            if (peer instanceof TopicRegistration lastWord) {
                reportDrops(route, lastWord);
            }
            leave(route);
        }
    }

    @Override
    public boolean poll() {
        boolean connecting = false;
        for (Route route : routes.values()) {
            connecting |= isConnecting(route);
        }
        return connecting;
    }

    @Override
    public void tick(long now) {
        rate.observe(state.sendCalls(), now);
        outlets.values().forEach(Outlet::tidy);
    }

    @Override
    public TopicRegistration registration() {
        List<LayerEntry> layers = new ArrayList<>();
        outlets.forEach((layer, outlet) ->
                layers.add(new LayerEntry(outlet.offer(), true, isInUse(layer) && state.clock() > 0)));
        List<Pairing> pairings = new ArrayList<>();
        int local = 0;
        for (Route route : routes.values()) {
            local += self.isLocalTo(route.subscriber) ? 1 : 0;
            Route.Leg leg = route.leg;
            if (leg != null && route.subscriber.origin().isJava()) {
                pairings.add(new Pairing(route.subscriber.id().number(), leg.layer(), leg.pairing(), route.since));
            }
        }
        return new TopicRegistration(
                Role.PUBLISHER,
                id(),
                self.origin(),
                topic(),
                state.announcedType(),
                layers,
                state.figures(local, routes.size() - local, rate.milliHertz()),
                new Handshake(state.clock(), options().reliability() == Reliability.RELIABLE, pairings),
                attributes.current());
    }

    /** Puts the route on the best layer that works. */
    private void choose(Route route) {
        String problem = "they have no layer in common; enable one on both sides, and add ecal.shm or ecal.net";
        for (Layer candidate : LayerChoice.candidates(self, options(), route.subscriber)) {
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
                if (candidate == Layer.SHM && self.isSameDomain(route.subscriber)) {
                    problem = "they do not share /dev/shm; give them different values of "
                            + "registration.shm_transport_domain, or one /dev/shm";
                    warn(route, "shared memory", problem);
                }
            } catch (EcalException e) {
                problem = String.valueOf(e.getMessage());
                warn(route, "the " + candidate + " layer", problem);
            }
        }
        leave(route);
        warn(route, "any layer", problem);
    }

    private void enter(Route route, PayloadLayer layer) {
        long pairing = ++lastPairing;
        Recipient recipient = outlet(layer).add(route.peer(layer.layer(), pairing));
        leave(route);
        route.leg = new Route.Leg(layer.layer(), pairing, recipient);
        offerChanged();
    }

    private void leave(Route route) {
        Route.Leg leg = route.leg;
        if (leg != null) {
            route.leg = null;
            route.since = Pairing.PENDING;
            updateTargets();
            leg.recipient().close();
            connections.disconnect(route.subscriber.id());
            offerChanged();
        }
    }

    /** Completes the connection if the subscriber is ready, and returns whether only the layer is still to be awaited. */
    private boolean isConnecting(Route route) {
        Route.Leg leg = route.leg;
        if (leg == null || route.isConnected() || !route.isConfirmed(id())) {
            return false;
        }
        if (!leg.recipient().isAttached()) {
            return true;
        }
        leg.recipient().activate();
        route.since = 0;
        updateTargets();
        route.since = state.clock();
        connections.connect(route.subscriber.id(), route.subscriber.type());
        offerChanged();
        return false;
    }

    private void reportDrops(Route route, TopicRegistration latest) {
        long count = route.drops.advance(latest, id(), () -> !node.registry().knowsRival(this, id()));
        if (count > 0) {
            connections.dropped(latest.id(), route.subscriber.type(), count);
        }
    }

    private void startPermanentLayers(PublisherOptions options) {
        for (PayloadLayer layer : node.layers().values()) {
            if (LayerChoice.isAlwaysOn(layer.layer(), options)) {
                outlet(layer);
            }
        }
    }

    private Outlet outlet(PayloadLayer layer) {
        return outlets.computeIfAbsent(layer.layer(), _ -> layer.openOutlet(this));
    }

    private void updateTargets() {
        state.setTargets(Targets.of(outlets.entrySet().stream()
                .filter(entry -> isInUse(entry.getKey()))
                .map(Map.Entry::getValue)
                .toList()));
    }

    private boolean isInUse(Layer layer) {
        return LayerChoice.isAlwaysOn(layer, options())
                || routes.values().stream().anyMatch(route -> route.isConnected() && route.uses(layer));
    }

    private void warn(Route route, String way, String problem) {
        if (route.isNewProblem(problem)) {
            node.runtime()
                    .report(new EcalException("The publisher of '" + topic() + "' cannot reach subscriber "
                            + route.subscriber.id() + " over " + way + ": " + problem));
        }
    }

    @Override
    public Role role() {
        return Role.PUBLISHER;
    }

    @Override
    public String name() {
        return topic();
    }

    @Override
    public EntityId id() {
        return state.id();
    }

    @Override
    public String topic() {
        return state.topic();
    }

    @Override
    public PublisherOptions options() {
        return state.settings().options();
    }

    @Override
    public List<Peer> subscribersWith(Layer layer) {
        synchronized (node.registry()) {
            return routes.values().stream()
                    .filter(route -> route.subscriber.offer(layer) != null)
                    .map(route -> route.peer(layer, 0))
                    .toList();
        }
    }

    @Override
    public boolean isOpen() {
        return state.isOpen();
    }

    @Override
    public void offerChanged() {
        node.registry().announce(this);
    }
}
