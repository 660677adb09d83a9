package ecal.api.internal.publish;

import ecal.api.config.LayerMode;
import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.internal.registration.Handshake;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.TopicFigures;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.registration.TopicRegistration.LayerEntry;
import ecal.api.internal.runtime.NodeIdentity;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Builds what a publisher announces. Under the registry lock. */
final class PublisherRegistration {
    private PublisherRegistration() {}

    static TopicRegistration of(NodePublisher<?> publisher, Ports ports, Collection<OutboundRoute> routes) {
        NodeIdentity self = publisher.runtime.identity();
        PublisherOptions options = publisher.options();
        long clock = publisher.header.clock;
        List<Pairing> pairings = new ArrayList<>();
        Set<Layer> inUse = EnumSet.noneOf(Layer.class);
        int local = 0;
        for (OutboundRoute route : routes) {
            local += self.isLocalTo(route.subscriber) ? 1 : 0;
            Leg leg = route.leg;
            if (leg != null && leg.connected) {
                inUse.add(leg.layer);
            }
            if (leg != null && route.subscriber.origin().isJava()) {
                pairings.add(new Pairing(
                        route.subscriber.id().number(),
                        leg.layer,
                        leg.pairing,
                        leg.since,
                        0,
                        leg.connected,
                        route.earlierEnd));
            }
        }
        List<LayerEntry> layers = new ArrayList<>();
        ports.current.forEach((layer, port) -> layers.add(new LayerEntry(
                port.offer(), true, clock > 0 && (inUse.contains(layer) || options.layer(layer) == LayerMode.ALWAYS))));
        return new TopicRegistration(
                Role.PUBLISHER,
                publisher.id(),
                self.origin(),
                publisher.topic(),
                publisher.types.current(),
                layers,
                new TopicFigures(
                        (int) publisher.counters.lastSize,
                        local,
                        routes.size() - local,
                        0,
                        publisher.header.filterId,
                        publisher.attempts(),
                        publisher.counters.milliHertz(),
                        TopicFigures.Latency.NONE,
                        publisher.stats(),
                        false),
                new Handshake(
                        clock,
                        options.reliability() == Reliability.RELIABLE,
                        options.history(),
                        publisher.types.number(),
                        publisher.types.earlier(clock),
                        pairings,
                        Map.of()),
                publisher.attributes());
    }
}
