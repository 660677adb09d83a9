package ecal.api.spi;

import ecal.api.config.SubscriberOptions;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;

/** One way to carry payload. Publishers write to a {@link Port}; subscribers read through an {@link Intake}. */
public interface PayloadLayer {
    /** What each subscriber announces about this layer. Always the same. */
    LayerOffer offer();

    /** Which layer this is. */
    default Layer layer() {
        return offer().layer();
    }

    /** Whether the layer can serve a subscriber that has it enabled. If not, the publisher tries its next choice. */
    default boolean reaches(Peer subscriber) {
        return true;
    }

    /** Whether a "no" from {@link #reaches} may turn within a second, so that the publisher should ask again. */
    default boolean isInDoubt() {
        return false;
    }

    /**
     * Starts the layer for a publisher.
     *
     * @throws EcalException if that fails; the node reports it and tries again later
     */
    Port openPort(OutletContext publisher);

    /**
     * Starts the layer for a subscriber.
     *
     * @throws EcalException if that fails; the subscriber is then not created
     */
    Intake openIntake(String topic, SubscriberOptions options);
}
