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

    private final NodeContext node;
    private final MessageReceiver socket;
    private final String topic;
    private final List<Inet4Address> joined = new ArrayList<>();

    Ecal5Groups(NodeContext node, MessageReceiver socket, String topic) {
        this.node = node;
        this.socket = socket;
        this.topic = topic;
    }

    void join() {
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
        } catch (EcalException _) {
            // 5.13 broadcasts, so this need not matter. The subscriber reports it if messages are missed.
        }
    }

    void leave() {
        joined.forEach(socket::leave);
        joined.clear();
    }
}
