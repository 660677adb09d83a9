package ecal.api.spi;

import java.util.Optional;

/** The service that a transport module provides. */
public interface TransportProvider {
    /**
     * Starts the transport for one node. Not called under the registry lock.
     *
     * @return nothing if this platform cannot run it
     */
    Optional<Transport> open(NodeContext node);
}
