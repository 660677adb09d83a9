package ecal.shm.ring;

import ecal.api.config.SubscriberOptions;
import ecal.api.core.Layer;
import ecal.api.spi.Intake;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.NodeContext;
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.Peer;
import ecal.api.spi.Port;
import ecal.shm.file.Owner;
import java.util.Optional;

/** The ring as a payload layer of one node. */
public record RingLayer(NodeContext node, Owner owner, RingReaders readers) implements PayloadLayer {

    @Override
    public LayerOffer offer() {
        return LayerOffer.ofToken(Layer.RING, owner.token());
    }

    /** The subscriber's wake file shows that it shares our {@code /dev/shm} and our version of the format. */
    @Override
    public boolean reaches(Peer subscriber) {
        Optional<WakeFile> wakeFile = WakeFile.open(subscriber.offer().token());
        wakeFile.ifPresent(WakeFile::close);
        return wakeFile.isPresent();
    }

    @Override
    public boolean isInDoubt() {
        return owner.wasJustRemoved();
    }

    @Override
    public Port openPort(OutletContext publisher) {
        return new RingPort(node, publisher, owner.newFileName());
    }

    @Override
    public Intake openIntake(String topic, SubscriberOptions options) {
        return sink -> new RingInlet(node, readers, sink, options.waitStrategy());
    }
}
