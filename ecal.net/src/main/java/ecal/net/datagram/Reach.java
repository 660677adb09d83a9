package ecal.net.datagram;

import ecal.api.config.CommunicationMode;
import ecal.api.config.Configuration;
import ecal.api.config.UdpOptions;
import ecal.api.core.EcalException;
import java.io.IOException;
import java.net.Inet4Address;

/**
 * Where a node's datagrams go in its communication mode.
 *
 * @param group a broadcast address or a multicast group
 * @param ttl the time to live of multicast datagrams
 * @param loopback whether this host gets a copy of multicast datagrams
 * @param isLocal whether the node keeps to its host
 */
public record Reach(Inet4Address group, int ttl, boolean loopback, boolean isLocal) {
    public static Reach of(Configuration configuration) {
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
