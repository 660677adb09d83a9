package ecal.api.spi;

import java.nio.ByteBuffer;

/** Carries serialised log entries between nodes. Thread-safe. It opens nothing early, and ends with its transport. */
public interface LogCarrier {
    /** Takes the entries that arrive, the node's own included, on a thread that must not run user code. */
    @FunctionalInterface
    interface Receiver {
        /** Handles one entry, whose bytes are valid during the call. */
        void receive(ByteBuffer entry) throws MalformedException;
    }

    /** Sends an entry to all nodes in reach. Failures are reported, not thrown. */
    void send(byte[] entry);

    /** The same in the form of eCAL 5: one datagram with nothing but the entry. */
    void sendBare(byte[] entry);

    /** Starts receiving, or throws an {@link ecal.api.core.EcalException}. Not called again after it has succeeded. */
    void listen(Receiver receiver);
}
