package ecal.net.udp;

import ecal.api.config.UdpOptions;
import ecal.api.core.EcalException;
import ecal.api.spi.NodeContext;
import ecal.net.datagram.MessageReceiver;
import ecal.net.datagram.Reach;
import java.net.Inet4Address;
import java.util.ArrayList;
import java.util.List;

/**
 * The multicast groups of one topic, to which eCAL 5.12 sends even in local mode. A join shows on the network, so it
 * lasts only while such a publisher is known. For discovery's thread.
 */
final class Ecal5Groups {
    private static final int ROUNDS_BEFORE_WARNING = 3;

    private final NodeContext node;
    private final MessageReceiver socket;
    private final String topic;
    private final List<Inet4Address> joined = new ArrayList<>();
    private int failures;

    Ecal5Groups(NodeContext node, MessageReceiver socket, String topic) {
        this.node = node;
        this.socket = socket;
        this.topic = topic;
    }

    /** A failure matters only if messages are missed, as 5.13 broadcasts. */
    void join(boolean missing) {
        UdpOptions udp = node.configuration().udp();
        if (Reach.of(node.configuration()).isMulticast()) {
            return;
        }
        try {
            for (Inet4Address group : TopicGroups.of(topic, udp.networkGroup(), udp)) {
                if (!joined.contains(group)) {
                    socket.join(group);
                    joined.add(group);
                }
            }
        } catch (EcalException e) {
            if (missing && ++failures == ROUNDS_BEFORE_WARNING) {
                node.report(new EcalException(
                        "Nothing arrives on topic '" + topic + "' from a publisher of eCAL 5, which in"
                                + " release 5.12 sends to a multicast group. " + e.getMessage()));
            }
        }
    }

    void leave() {
        joined.forEach(socket::leave);
        joined.clear();
    }
}
