package ecal.net.tcp;

import ecal.api.config.SubscriberOptions;
import ecal.api.core.Layer;
import ecal.api.spi.Inlet;
import ecal.api.spi.Intake;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeContext;
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.Port;
import ecal.net.socket.Dialer;

/** Payload over TCP: each publisher listens on a port, and its subscribers connect. */
public final class TcpLayer implements PayloadLayer {
    private final NodeContext node;
    private final Dialer dialer;

    /** Creates the layer, which opens nothing until a publisher or subscriber needs it. */
    public TcpLayer(NodeContext node, Dialer dialer) {
        this.node = node;
        this.dialer = dialer;
    }

    @Override
    public Layer layer() {
        return Layer.TCP;
    }

    @Override
    public Port openPort(OutletContext publisher) {
        return new TcpOutlet(node, publisher);
    }

    @Override
    public Intake openIntake(String topic, SubscriberOptions options) {
        return new Intake() {
            @Override
            public LayerOffer offer() {
                return LayerOffer.of(Layer.TCP);
            }

            @Override
            public Inlet attach(MessageSink sink) {
                return new TcpInlet(node, dialer, topic, sink);
            }
        };
    }
}
