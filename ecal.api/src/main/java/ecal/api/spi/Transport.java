package ecal.api.spi;

import java.util.List;
import java.util.Optional;

/** What one transport module offers to one node. */
public interface Transport extends AutoCloseable {
    /** Starts to carry registrations, if the configuration chooses this transport for them. */
    default Optional<RegistrationCarrier> openRegistrations(RegistrationCarrier.Receiver receiver) {
        return Optional.empty();
    }

    /** The payload layers. */
    default List<PayloadLayer> layers() {
        return List.of();
    }

    /** Whether another process has asked this one to end. Called on any thread, and often. */
    default boolean isShutdownRequested() {
        return false;
    }

    /** Ends all threads and frees everything, after the node has closed what it opened. Not under the registry lock. */
    @Override
    void close();
}
