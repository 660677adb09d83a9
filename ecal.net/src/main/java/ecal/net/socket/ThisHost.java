package ecal.net.socket;

import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;

/** Tells this host's addresses from others, without the resolver. */
public final class ThisHost {
    /** Over IPv4, which eCAL speaks whatever family the JVM prefers. */
    public static final InetAddress LOOPBACK = InetAddress.ofLiteral("127.0.0.1");

    private ThisHost() {}

    /** Whether an address is a loopback address or belongs to an interface. */
    public static boolean owns(InetAddress address) {
        try {
            return address.isLoopbackAddress() || NetworkInterface.getByInetAddress(address) != null;
        } catch (SocketException _) {
            return false;
        }
    }
}
