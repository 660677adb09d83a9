package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.internal.runtime.NodeIdentity;
import ecal.api.spi.Outlet;
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadLayer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The outlets of one publisher. Guarded by the registry lock. */
final class Outlets {
    private final NodeIdentity self;
    private final OutletContext publisher;

    /** A layer without subscribers stays here, silent. */
    private final Map<Layer, Outlet> current = new EnumMap<>(Layer.class);

    /** Those that take no new subscribers, until their last has left. */
    private final List<Outlet> superseded = new ArrayList<>();

    private final List<Runnable> handovers = new ArrayList<>();

    Outlets(NodeIdentity self, OutletContext publisher) {
        this.self = self;
        this.publisher = publisher;
    }

    Map<Layer, Outlet> current() {
        return current;
    }

    List<Outlet> all() {
        return Stream.concat(superseded.stream(), current.values().stream()).toList();
    }

    /** The outlet that takes new subscribers, which is started if need be. */
    Outlet of(PayloadLayer layer) {
        Outlet outlet = current.get(layer.layer());
        if (outlet != null && !outlet.isSuperseded()) {
            return outlet;
        }
        Outlet started = layer.openOutlet(publisher);
        if (outlet != null) {
            handovers.add(started.succeed(outlet));
            superseded.add(outlet);
        }
        current.put(layer.layer(), started);
        publisher.offerChanged();
        return started;
    }

    void startPermanent(Collection<PayloadLayer> layers, PublisherOptions options) {
        layers.stream()
                .filter(layer -> LayerChoice.isAlwaysOn(self, layer.layer(), options))
                .forEach(this::of);
    }

    /** Replaces a ring that has lost its file, for the sake of the history, and returns whether it did. */
    boolean renewRing(Collection<PayloadLayer> layers, PublisherOptions options) {
        Outlet ring = current.get(Layer.RING);
        if (ring == null || !ring.isSuperseded()) {
            return false;
        }
        try {
            startPermanent(layers, options);
            return true;
        } catch (EcalException _) {
            // Tried again at the next check, and reported to the first subscriber that needs it.
            return false;
        }
    }

    Plan plan(PublisherOptions options, List<Leg> connected) {
        Set<Outlet> used = new HashSet<>();
        connected.forEach(leg -> used.add(leg.outlet));
        current.forEach((layer, outlet) -> {
            if (LayerChoice.isAlwaysOn(self, layer, options)) {
                used.add(outlet);
            }
        });
        return new Plan(options, all().stream().filter(used::contains).toList(), connected);
    }

    /** The layer's next subscriber gets a new outlet. */
    void retire(Layer layer) {
        Outlet outlet = current.remove(layer);
        if (outlet != null) {
            superseded.add(outlet);
        }
    }

    /** To be called once sends follow the new outlets. Closes the superseded ones that are no longer needed. */
    void settle(List<Outlet> needed) {
        while (!handovers.isEmpty()) {
            publisher.betweenSends(handovers.removeFirst());
        }
        for (Outlet outlet : List.copyOf(superseded)) {
            if (!needed.contains(outlet)) {
                publisher.betweenSends(outlet::close);
                superseded.remove(outlet);
            }
        }
    }

    void tidy() {
        superseded.forEach(Outlet::tidy);
        current.values().forEach(Outlet::tidy);
    }
}
