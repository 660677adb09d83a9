package ecal.net;

import ecal.api.config.CommunicationMode;
import ecal.api.config.Configuration;
import ecal.api.core.EcalException;
import ecal.api.spi.NodeContext;
import ecal.net.datagram.Reach;

/** A node with peers needs no multicast route. Without one, its sockets take it for a node in local mode. */
record WithoutMulticast(NodeContext node, Configuration configuration) implements NodeContext {
    static NodeContext ifNeeded(NodeContext node) {
        Configuration given = node.configuration();
        boolean hasPeers =
                given.peers().port() != 0 || !given.peers().addresses().isEmpty();
        return hasPeers
                        && given.mode() == CommunicationMode.NETWORK
                        && !Reach.of(given).isRouted()
                ? new WithoutMulticast(node, given.mode(CommunicationMode.LOCAL))
                : node;
    }

    @Override
    public String hostName() {
        return node.hostName();
    }

    @Override
    public int processId() {
        return node.processId();
    }

    @Override
    public long nodeNumber() {
        return node.nodeNumber();
    }

    @Override
    public void report(EcalException problem) {
        node.report(problem);
    }

    @Override
    public void giveUp(EcalException cause) {
        node.giveUp(cause);
    }
}
