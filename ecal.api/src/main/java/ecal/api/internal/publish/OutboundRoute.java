package ecal.api.internal.publish;

import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.Peer;
import java.net.InetAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A publisher's way to one subscriber. Guarded by the registry lock. */
final class OutboundRoute {
    final AnnouncedDrops drops = new AnnouncedDrops();

    TopicRegistration subscriber;

    @Nullable
    InetAddress source;
    /** Null while no layer serves the subscriber. */
    @Nullable
    Leg leg;

    /** Whether the program was told that its promises do not hold for this subscriber. For the sender. */
    boolean unconfirmableReported;

    /** Whether the choice of a layer was put off until the next tick. */
    boolean undecided;

    private @Nullable String lastProblem;

    OutboundRoute(TopicRegistration subscriber) {
        this.subscriber = subscriber;
    }

    boolean isConnected() {
        return leg != null && leg.connected;
    }

    /** Whether a subscriber of the first release was told that we are reliable, and may still have such messages to read. */
    boolean reliesOnRegistration() {
        return leg != null && !leg.dropsPromises && subscriber.handshake().firstRelease();
    }

    String describe() {
        return leg == null ? "unreachable" : (isConnected() ? "connected" : "connecting") + " over " + leg.layer;
    }

    boolean uses(Layer layer) {
        return leg != null && leg.layer == layer;
    }

    Peer peer(Layer layer, long pairing) {
        LayerOffer offer = Objects.requireNonNull(subscriber.offer(layer));
        return new Peer(subscriber.id(), offer, subscriber.origin().isJava(), pairing, source);
    }

    /** Whether the subscriber agrees. A native one cannot say. */
    boolean isConfirmed(EntityId publisher) {
        Pairing receipt = subscriber.handshake().with(publisher);
        return leg != null && (!subscriber.origin().isJava() || (receipt != null && receipt.number() == leg.pairing));
    }

    /** Whether a problem is news; each registration of the subscriber would otherwise repeat it. */
    boolean isNewProblem(String problem) {
        boolean isNew = !problem.equals(lastProblem);
        lastProblem = problem;
        return isNew;
    }
}
