package ecal.api.spi;

import ecal.api.config.RegistrationTransport;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;

/** What one transport module offers to one node. */
public interface Transport extends AutoCloseable {

    /** Starts to carry registrations, if this transport is the one for those that travel this way. */
    default Optional<RegistrationCarrier> openRegistrations(
            RegistrationTransport way, RegistrationCarrier.Receiver receiver) {
        return Optional.empty();
    }

    /** Starts to make links, if the settings call for any. A node that has just been linked needs a {@code welcome}. */
    default Optional<LinkCarrier> openLinks(RegistrationCarrier.Receiver receiver, Runnable welcome) {
        return Optional.empty();
    }

    /** The payload layers. */
    default List<PayloadLayer> layers() {
        return List.of();
    }

    /** The carrier of log entries. */
    default Optional<LogCarrier> logs() {
        return Optional.empty();
    }

    /** What asks the process of this host with a given id to end, and returns whether that listens for requests. */
    default Optional<IntPredicate> shutdownRequester() {
        return Optional.empty();
    }

    /** What carries service calls to other nodes. */
    default Optional<ServiceCarrier> services() {
        return Optional.empty();
    }

    /** Whether another process has asked this one to end. Asked every second. */
    default boolean isShutdownRequested() {
        return false;
    }

    /** Whether work that can be done without would leave the program all the memory and descriptors that it may need. */
    default boolean hasResourcesToSpare() {
        return true;
    }

    /** What has every running thread of this process pass a full fence, if the system can. May take milliseconds to find. */
    default Optional<Runnable> threadFence() {
        return Optional.empty();
    }

    /**
     * One of the kernel's clocks, by its name or the path of its device. It works until this transport is closed.
     *
     * @throws ecal.api.core.EcalException if that cannot be read
     */
    default Optional<InstantSource> openClock(String name) {
        return Optional.empty();
    }

    /** A bell that the publishers of other processes can ring. */
    default Optional<Bell> openBell() {
        return Optional.empty();
    }

    /** Housekeeping, every second, under the registry lock. */
    default void tidy() {}

    /** Ends all threads and frees everything, after the node has closed what it opened. Not under the registry lock. */
    @Override
    void close();
}
