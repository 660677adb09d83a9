package ecal.api.spi;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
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
     * Opens a channel to a server, which may take seconds.
     *
     * @param source where the server's registration came from, if over a network
     * @param client who calls, if the server is a node of this library and so can be told
     */
    CallChannel connect(EntityId server, int port, @Nullable InetAddress source, @Nullable EntityId client)
            throws IOException;

    /** The same for a native server that speaks only version 0 of the protocol. */
    CallChannel connectBare(EntityId server, int port, @Nullable InetAddress source) throws IOException;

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

        /** Runs a call on this thread, which no other channel may share, and passes its one reply on. Only a Java client tells the type. */
        void serve(String method, @Nullable DataType type, ByteBuffer request, Responder responder) throws IOException;
    }

    /** The way back to a caller. */
    @FunctionalInterface
    interface Responder {
        /** Sends the reply, whose payload is only lent. */
        void send(Reply reply) throws IOException;
    }
}
