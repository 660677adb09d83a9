package ecal.net.datagram;

import ecal.api.config.CommunicationMode;
import ecal.api.config.Configuration;
import ecal.api.config.UdpOptions;
import ecal.api.core.EcalException;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;

/**
 * Where a node's datagrams go in its communication mode.
 *
 * @param group a broadcast address or a multicast group
 * @param ttl the time to live of multicast datagrams
 * @param loopback whether this host gets a copy of multicast datagrams
 * @param isLocal whether the node keeps to its host
 */
public record Reach(Inet4Address group, int ttl, boolean loopback, boolean isLocal) {
    private static final int IP_AND_UDP_HEADERS = 28;
    private static final int SMALLEST_DATAGRAM = 512;

    public static Reach of(Configuration configuration) {
        Reach reach = configured(configuration);
        if (configuration.peers().tls().isEmpty()) {
            return reach;
        }
        if (!reach.isMulticast() && !reach.group.isLoopbackAddress()) {
            throw new EcalException("With java.tls, no datagram may leave this host, but those to "
                    + reach.group.getHostAddress() + " would; correct the group under transport_layer.udp");
        }

        // Multicast without a time to live reaches this host alone.
        return new Reach(reach.group, 0, true, true);
    }

    /** Whether datagrams can be sent. Connecting only looks the route up. */
    public boolean isRouted() {
        try (DatagramChannel probe = DatagramChannel.open(StandardProtocolFamily.INET)) {
            return probe.setOption(StandardSocketOptions.SO_BROADCAST, true)
                    .connect(new InetSocketAddress(group, 9))
                    .isConnected();
        } catch (IOException _) {
            return false;
        }
    }

    /** The largest datagram that leaves this host in one packet. IP loses all fragments with one, and a host that collects many such drops others too. */
    int largestPacket() {
        try {
            NetworkInterface device = isLocal ? null : Routes.read().interfaceFor(group);
            return device == null
                    ? Framing.MAX_DATAGRAM
                    : Math.clamp(device.getMTU() - IP_AND_UDP_HEADERS, SMALLEST_DATAGRAM, Framing.MAX_DATAGRAM);
        } catch (IOException _) {
            return Framing.MAX_DATAGRAM;
        }
    }

    private static Reach configured(Configuration configuration) {
        UdpOptions udp = configuration.udp();
        return configuration.mode() == CommunicationMode.LOCAL
                ? new Reach(udp.localGroup(), udp.localTtl(), true, true)
                : new Reach(
                        udp.networkGroup(),
                        udp.networkTtl(),
                        configuration.registration().loopback(),
                        false);
    }

    public boolean isMulticast() {
        return group.isMulticastAddress();
    }

    /** Explains the failure of an action that needs a route to an address. */
    static EcalException noRoute(String action, Inet4Address address, IOException cause) {
        String text = address.getHostAddress();
        String remedy;
        if (address.isMulticastAddress()) {
            remedy = "no interface has a multicast route to it; add one, as in 'ip route add "
                    + text.replaceFirst("\\..*", "")
                    + ".0.0.0/8 dev eth0', or use communication_mode local with its default group";
        } else if (address.isLoopbackAddress()) {
            remedy = "bring the loopback interface up, as in 'ip link set lo up'";
        } else {
            remedy = "add a route to it, or correct the group under transport_layer.udp";
        }
        return new EcalException("Cannot " + action + " " + text + " (" + cause.getMessage() + "): " + remedy, cause);
    }
}
