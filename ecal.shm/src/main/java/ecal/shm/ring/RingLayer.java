package ecal.shm.ring;

import ecal.api.config.SubscriberOptions;
import ecal.api.core.EcalException;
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
public record RingLayer(NodeContext node, Owner owner, RingReaders readers, Knocks knocks) implements PayloadLayer {

    @Override
    public LayerOffer offer() {
        return LayerOffer.ofToken(Layer.RING, owner.token());
    }

    /** The subscriber's wake file shows that it shares our {@code /dev/shm} and our version of the format. */
    @Override
    public boolean reaches(Peer subscriber) {
        long token = subscriber.offer().token();
        try {
            Optional<WakeFile> wakeFile = WakeFile.open(token);
            wakeFile.ifPresent(WakeFile::close);
            knocks.end(token);
            return wakeFile.isPresent();
        } catch (EcalException e) {
            if (!knocks.knock(owner.token(), token)) {
                throw e;
            }
            return false;
        }
    }

    @Override
    public boolean isInDoubt() {
        return owner.wasJustRemoved() || knocks.isWaiting();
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
