package ecal.net.tcp;

import ecal.api.config.SubscriberOptions;
import ecal.api.core.Layer;
import ecal.api.spi.Intake;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.NodeContext;
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.Port;
import ecal.net.peers.Switchboard;

/** Payload over TCP: each publisher listens on a port, and its subscribers connect. It opens nothing until they need it. */
public record TcpLayer(NodeContext node, Switchboard switchboard) implements PayloadLayer {

    /** The token lets a Java publisher use the layer even if the subscriber has it off for native ones. */
    @Override
    public LayerOffer offer() {
        return LayerOffer.ofToken(Layer.TCP, 1);
    }

    @Override
    public Port openPort(OutletContext publisher) {
        return new TcpOutlet(node, switchboard, publisher);
    }

    @Override
    public Intake openIntake(String topic, SubscriberOptions options) {
        return sink -> new TcpInlet(node, switchboard, topic, sink);
    }
}
