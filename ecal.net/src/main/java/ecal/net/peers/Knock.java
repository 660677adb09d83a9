package ecal.net.peers;

import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeAddress;
import ecal.net.socket.Connection;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * The first bytes on a connection to a node's port, inside TLS if that is on. A node answers a link with the same. Big-endian:
 *
 * <pre>
 * 0 "eCAL4J" and u16 version   8 u8 purpose   9 from   17 to   25 argument   33 u16 the sender's own port
 * </pre>
 *
 * @param to the node that is meant, or 0 for any
 */
record Knock(Purpose purpose, NodeAddress from, long to, long argument) {
    static final int SIZE = 35;

    private static final byte TLS_ALERT = 0x15;
    private static final byte TLS_HANDSHAKE = 0x16;
    private static final long MAGIC = 0x6543414C344A_0001L;

    /** What the argument is follows each. */
    enum Purpose {
        /** Registrations between nodes that multicast joins too. A serial number. */
        LINK,
        /** Registrations between peers, and news of others. A serial number. */
        PEER_LINK,
        /** A connection to a publisher or server. Its port. */
        ENDPOINT,
        /** The same from the other side, which was asked to call. The number of that request. */
        CALL_BACK
    }

    static Knock read(Connection connection) throws IOException, MalformedException {
        // A refusal by TLS is shorter than a knock.
        ByteBuffer start = connection.readHandshake(2);
        if (start.get(1) == 3 && (start.get(0) == TLS_ALERT || start.get(0) == TLS_HANDSHAKE)) {
            throw new MalformedException("it uses TLS, and this node has no java.tls");
        }
        return decode(ByteBuffer.allocate(SIZE)
                .put(start)
                .put(connection.readHandshake(SIZE - 2))
                .flip());
    }

    static Knock decode(ByteBuffer bytes) throws MalformedException {
        long magic = bytes.getLong();
        int purpose = bytes.get();
        if (magic != MAGIC || purpose < 0 || purpose >= Purpose.values().length) {
            throw new MalformedException("it is not a node of this version of eCAL for Java");
        }
        long from = bytes.getLong();
        long to = bytes.getLong();
        long argument = bytes.getLong();
        if (from == 0) {
            throw new MalformedException("it does not say who it is");
        }
        return new Knock(Purpose.values()[purpose], new NodeAddress(from, bytes.getChar()), to, argument);
    }

    @SuppressWarnings("EnumOrdinal") // The version covers the order.
    ByteBuffer encode() {
        return ByteBuffer.allocate(SIZE)
                .putLong(MAGIC)
                .put((byte) purpose.ordinal())
                .putLong(from.number())
                .putLong(to)
                .putLong(argument)
                .putChar((char) from.port())
                .flip();
    }
}
