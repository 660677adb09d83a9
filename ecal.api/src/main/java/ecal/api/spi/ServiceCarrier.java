package ecal.api.spi;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Carries service calls. Thread-safe, and never called under the registry lock. Every payload that it hands over is
 * the receiver's to keep.
 */
public interface ServiceCarrier {
    /**
     * Starts to take calls for a server.
     *
     * @throws ecal.api.core.EcalException if there is no port to be had
     */
    Port listen(String service, EntityId server, Callee callee);

    /**
     * Opens the line to a Java server, which may take seconds.
     *
     * @param source where the server's registration came from, if over a network
     * @param relay reads while no caller does
     * @param onLoss gets the reason when the line breaks
     */
    CallLine connect(
            EntityId server,
            NodeAddress node,
            int port,
            @Nullable InetAddress source,
            EntityId client,
            Relay relay,
            Consumer<String> onLoss)
            throws IOException;

    /** Opens a channel to a native server. A {@code bare} one speaks only version 0 of the protocol. */
    CallChannel connectNative(EntityId server, int port, @Nullable InetAddress source, boolean bare) throws IOException;

    /**
     * Where a server takes calls.
     *
     * @param bareNumber the one for version 0 of the protocol
     * @param closer ends all channels, without waiting; idempotent
     */
    record Port(int number, int bareNumber, Runnable closer) {}

    /** A server, as its channels see it. */
    interface Callee {
        /** A channel has opened. The client's number is 0 if it did not say who it is. */
        void opened(EntityId client);

        /** A channel has ended; the argument is the very one that {@link #opened} got. */
        void ended(EntityId client);

        /** Runs a call on this thread, or has it wait for its turn and returns. It gets one reply either way. */
        void serve(Incoming call);

        /** A relay for the calls of one client. */
        Relay newRelay();
    }

    /**
     * A call that has arrived.
     *
     * @param type only a Java client tells it
     * @param cancelled whether the client is known to want no reply any more
     * @param responder sends the reply, whose payload is only lent; it may block
     */
    record Incoming(
            EntityId client,
            String method,
            @Nullable DataType type,
            ByteBuffer payload,
            BooleanSupplier cancelled,
            Consumer<Reply> responder) {}
}
