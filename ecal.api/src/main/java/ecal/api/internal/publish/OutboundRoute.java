package ecal.api.internal.publish;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.Peer;
import java.net.InetAddress;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A publisher's way to one subscriber. Guarded by the registry lock. */
final class OutboundRoute {
    /** Far longer than a subscriber takes to agree. */
    private static final long SILENCE_NANOS = TimeUnit.SECONDS.toNanos(3);

    final AnnouncedDrops drops = new AnnouncedDrops();

    TopicRegistration subscriber;

    @Nullable
    InetAddress source;
    /** Null while no layer serves the subscriber. */
    @Nullable
    Leg leg;

    /** Whether the program was told that its promises do not hold for this subscriber. For the sender. */
    boolean unconfirmableReported;

    /** Whether it was once reached through shared memory, so that the set-up is not to blame for missing files. */
    boolean hasSharedMemory;

    /** Whether the choice of a layer was put off until the next tick. */
    boolean undecided;

    /** The refusal that the program was last told of, for as long as that stands. */
    @Nullable
    String reportedRefusal;

    /** Layers that the subscriber lists, but cannot be served on or has shown no sign of reading. */
    final Set<Layer> unanswered = EnumSet.noneOf(Layer.class);

    private final Ecal5Subscriber ecal5 = new Ecal5Subscriber();
    private @Nullable String lastProblem;

    private long agreedAt = System.nanoTime();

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

    /** Why the subscriber refuses the publisher's type, or null. One of the first release just never agrees. */
    @Nullable
    String refusalOf(EntityId publisher, DataType type) {
        if (!subscriber.handshake().firstRelease()) {
            return subscriber.handshake().refusals().get(publisher.number());
        }
        if (leg == null
                || isConfirmed(publisher)
                || subscriber.type().isUnspecified()
                || subscriber.type().equals(type)) {
            agreedAt = System.nanoTime();
        }
        return System.nanoTime() - agreedAt < SILENCE_NANOS
                ? null
                : "nothing, being of the first release; but it expects another type and does not connect, and its own log says why";
    }

    /** To be asked once for each registration. */
    boolean hasIgnoredLeg(long clock) {
        return leg != null && subscriber.isEcal5() && ecal5.hasIgnored(leg, subscriber, clock);
    }

    /** Whether a problem is news; each registration of the subscriber would otherwise repeat it. */
    boolean isNewProblem(String problem) {
        boolean isNew = !problem.equals(lastProblem);
        lastProblem = problem;
        return isNew;
    }
}
