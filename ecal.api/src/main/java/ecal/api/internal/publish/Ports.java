package ecal.api.internal.publish;

import ecal.api.config.LayerMode;
import ecal.api.config.PublisherOptions;
import ecal.api.core.Layer;
import ecal.api.spi.Outlet;
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.Port;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The layers that one publisher has started. Guarded by the registry lock. */
final class Ports {
    /** A message is produced in the first outlet, which is best one in shared memory. */
    private static final List<Layer> ORDER = List.of(Layer.RING, Layer.SHM, Layer.IN_PROCESS, Layer.UDP, Layer.TCP);

    private final Map<Layer, PayloadLayer> layers;
    private final OutletContext publisher;

    /** A layer without subscribers stays here, silent. */
    final Map<Layer, Port> current = new EnumMap<>(Layer.class);

    /** Those that take no new subscribers, until their last has left. */
    private final List<Port> superseded = new ArrayList<>();

    Ports(Map<Layer, PayloadLayer> layers, OutletContext publisher) {
        this.layers = layers;
        this.publisher = publisher;
    }

    List<Port> all() {
        List<Port> all = new ArrayList<>(superseded);
        for (Layer layer : ORDER) {
            if (current.containsKey(layer)) {
                all.add(current.get(layer));
            }
        }
        return all;
    }

    /** The port that takes new subscribers, which is started if need be. */
    Port of(PayloadLayer layer) {
        Port port = current.get(layer.layer());
        if (port != null && !port.isSuperseded()) {
            return port;
        }
        Port started = layer.openPort(publisher);
        if (port != null) {
            superseded.add(port);
        }
        current.put(layer.layer(), started);
        publisher.offerChanged();
        return started;
    }

    void startPermanent(PublisherOptions options) {
        layers.values().stream()
                .filter(layer -> options.layer(layer.layer()) == LayerMode.ALWAYS)
                .forEach(this::of);
    }

    /** The outlets of these subscribers, and those that are always on. */
    List<Outlet> outlets(List<Leg> connected) {
        Set<Port> used = new HashSet<>();
        connected.forEach(leg -> used.add(leg.port));
        current.forEach((layer, port) -> {
            if (publisher.options().layer(layer) == LayerMode.ALWAYS) {
                used.add(port);
            }
        });
        List<Outlet> outlets = new ArrayList<>();
        for (Port port : all()) {
            if (used.contains(port)) {
                outlets.add(port.outlet());
            }
        }
        return outlets;
    }

    /** Closes the superseded ports that serve none of these. The plan must have done without them. */
    void closeUnused(List<Leg> legs) {
        for (Port port : List.copyOf(superseded)) {
            if (legs.stream().noneMatch(leg -> leg.port.equals(port))) {
                publisher.betweenSends(port::close);
                superseded.remove(port);
            }
        }
    }

    void tidy() {
        superseded.forEach(Port::tidy);
        current.values().forEach(Port::tidy);
    }
}
