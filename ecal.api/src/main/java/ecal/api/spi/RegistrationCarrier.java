package ecal.api.spi;

import ecal.api.config.RegistrationOptions;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Carries serialised registrations between nodes. Called by one thread at a time, not under the registry lock. */
public interface RegistrationCarrier extends AutoCloseable {
    /** Takes the registrations that arrive, the node's own included. */
    @FunctionalInterface
    interface Receiver {
        /**
         * Handles one registration.
         *
         * @param sample its bytes, valid during the call
         * @param source the sender's address, if it came over a network
         */
        void receive(ByteBuffer sample, @Nullable InetAddress source);
    }

    /** Publishes registrations in order. Failures are reported, not thrown. */
    void send(List<byte[]> samples);

    /** Whether each send replaces the one before, and must therefore name every entity of the node. */
    default boolean replacesEarlierSends() {
        return false;
    }

    /** How long an unregistration must stay where sends replace each other: twice native eCAL's polling period. */
    static Duration lastWordTime(RegistrationOptions options) {
        return Duration.ofMillis(Math.max(options.refresh().toMillis(), 1000));
    }

    /** Stops receiving and frees everything. */
    @Override
    void close();
}
