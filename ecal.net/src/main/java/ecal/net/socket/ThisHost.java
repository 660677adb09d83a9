package ecal.net.socket;

import ecal.api.config.CommunicationMode;
import ecal.api.config.Configuration;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.Comparator;
import java.util.List;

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

    /** Whether a node keeps all that is in the clear to this host. */
    public static boolean confines(Configuration configuration) {
        return configuration.mode() == CommunicationMode.LOCAL
                || configuration.peers().tls().isPresent();
    }

    /** Why such a node turns another host away. */
    static String refusal(Configuration configuration) {
        return configuration.peers().tls().isPresent()
                ? "with java.tls, other hosts are reached only as peers"
                : "set communication_mode to network to reach those";
    }

    /** Those by which other hosts may reach this one, IPv4 first. */
    public static List<InetAddress> addresses() {
        try {
            return NetworkInterface.networkInterfaces()
                    .flatMap(NetworkInterface::inetAddresses)
                    .filter(address -> !address.isLoopbackAddress() && !address.isLinkLocalAddress())
                    .sorted(Comparator.comparing(address -> !(address instanceof Inet4Address)))
                    .toList();
        } catch (SocketException _) {
            return List.of();
        }
    }
}
