package ecal.api.internal.node;

import ecal.api.core.Layer;
import ecal.api.internal.inprocess.InProcessLayer;
import ecal.api.spi.NodeContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.RegistrationCarrier;
import ecal.api.spi.Transport;
import ecal.api.spi.TransportProvider;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** The transport modules that are present, each started for one node. */
final class Transports {
    private final List<Transport> open = new ArrayList<>();

    void open(NodeContext node) {
        for (TransportProvider provider :
                ServiceLoader.load(TransportProvider.class, Transports.class.getClassLoader())) {
            provider.open(node).ifPresent(open::add);
        }
    }

    Map<Layer, PayloadLayer> layers() {
        Map<Layer, PayloadLayer> layers = new EnumMap<>(Layer.class);
        layers.put(Layer.IN_PROCESS, new InProcessLayer());
        open.forEach(transport -> transport.layers().forEach(layer -> layers.put(layer.layer(), layer)));
        return layers;
    }

    /** Returns null if no module carries registrations in the configured way. */
    @Nullable
    RegistrationCarrier openRegistrations(RegistrationCarrier.Receiver receiver) {
        for (Transport transport : open) {
            Optional<RegistrationCarrier> carrier = transport.openRegistrations(receiver);
            if (carrier.isPresent()) {
                return carrier.get();
            }
        }
        return null;
    }

    boolean isShutdownRequested() {
        return open.stream().anyMatch(Transport::isShutdownRequested);
    }

    void close() {
        open.reversed().forEach(Transport::close);
    }
}
