package ecal.net;

import ecal.api.spi.NodeContext;
import ecal.api.spi.Transport;
import ecal.api.spi.TransportProvider;
import java.util.Optional;

/** Starts the socket transport for a node. */
public final class NetTransportProvider implements TransportProvider {
    /** For the service loader. */
    public NetTransportProvider() {}

    @Override
    public Optional<Transport> open(NodeContext node) {
        return Optional.of(new NetTransport(node));
    }
}
