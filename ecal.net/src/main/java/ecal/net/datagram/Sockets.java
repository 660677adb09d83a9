package ecal.net.datagram;

import ecal.api.core.EcalException;
import ecal.net.socket.Connection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;

/** Binds datagram sockets. */
final class Sockets {
    private static final int DEFAULT_BUFFER = 1 << 20;

    /** The JVM's own wildcard is of the family that it prefers. */
    private static final InetAddress ANY_ADDRESS = InetAddress.ofLiteral("0.0.0.0");

    private Sockets() {}

    /** Shares a port with the other processes. On Linux, only a socket on the wildcard address receives broadcasts. */
    static DatagramChannel bind(String purpose, int port, int receiveBuffer) {
        DatagramChannel opened = null;
        try {
            opened = DatagramChannel.open(StandardProtocolFamily.INET);
            return opened.setOption(StandardSocketOptions.SO_REUSEADDR, true)
                    .setOption(StandardSocketOptions.SO_RCVBUF, receiveBuffer == 0 ? DEFAULT_BUFFER : receiveBuffer)
                    .bind(new InetSocketAddress(ANY_ADDRESS, port));
        } catch (IOException e) {
            Connection.release(opened);
            throw new EcalException(
                    "Cannot receive " + purpose + " messages on UDP port " + port + ": " + e.getMessage()
                            + "; stop the program that holds the port for itself, or configure another port on all nodes",
                    e);
        }
    }
}
