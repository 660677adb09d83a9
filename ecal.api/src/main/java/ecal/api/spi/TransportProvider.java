package ecal.api.spi;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The service that a transport module provides. */
public interface TransportProvider {
    /**
     * Starts the transport for one node. Not called under the registry lock.
     *
     * @return nothing if this platform cannot run it
     */
    Optional<Transport> open(NodeContext node);

    /** Returns the files that dead processes have provably left behind, and removes them unless it is a dry run. */
    default List<Path> clean(boolean dryRun) {
        return List.of();
    }
}
