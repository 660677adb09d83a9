package ecal.shm.memfile;

import ecal.api.config.SubscriberOptions;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.spi.Intake;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.NodeContext;
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.Peer;
import ecal.api.spi.Port;
import ecal.shm.file.Owner;

/** The memory file as a payload layer of one node. */
public record MemoryFileLayer(NodeContext node, Owner owner) implements PayloadLayer {

    @Override
    public LayerOffer offer() {
        return LayerOffer.ofToken(Layer.SHM, owner.token());
    }

    @Override
    public boolean reaches(Peer subscriber) {
        return !subscriber.isJava() || Owner.isVisible(subscriber.offer().token());
    }

    @Override
    public boolean isInDoubt() {
        return owner.wasJustRemoved();
    }

    @Override
    public Port openPort(OutletContext publisher) {
        return new MemoryFileOutlet(new PublishedFiles(node, owner, publisher), publisher);
    }

    @Override
    public Intake openIntake(String topic, SubscriberOptions options) {

        return sink -> new MemoryFileInlet(node, owner.token(), sink);
    }

    /** Names the process and not the topic, so that the log shows it once. */
    static EcalException otherGlibc(EntityId peer, String consequence) {
        return new EcalException("Of this process and process " + peer.processId() + " on " + peer.hostName()
                + ", each has a glibc with another layout of condition variables, so they cannot wake each other in shared memory. "
                + consequence);
    }
}
