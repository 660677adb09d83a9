package ecal.api.internal.publish;

import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.core.Stats;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.topic.Backlog;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.Peer;
import java.net.InetAddress;
import java.util.EnumSet;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A publisher's way to one subscriber. Guarded by the registry lock. */
final class OutboundRoute {

    private static final long UNKNOWN = -1;

    volatile TopicRegistration subscriber;

    @Nullable
    InetAddress source;
    /** Null while no layer serves the subscriber. */
    @Nullable
    Leg leg;

    /** Whether the program was told that its promises do not hold for this subscriber. For the sender. */
    boolean unconfirmableReported;

    /** Whether it was once reached through shared memory, so that the set-up is not to blame for missing files. */
    boolean hasSharedMemory;

    /** The clock when a connection to the subscriber last ended. */
    long earlierEnd;

    /** Whether the subscriber has expired, and is kept for as long as its layer finds it alive. */
    boolean silent;

    /** Whether the choice of a layer was put off until the next tidying. */
    boolean undecided;

    /** The refusal that the program was last told of, for as long as that stands. */
    @Nullable
    String reportedRefusal;

    /** Layers that the subscriber lists, but cannot be served on or has shown no sign of reading. */
    final Set<Layer> unanswered = EnumSet.noneOf(Layer.class);

    private final Ecal5Subscriber ecal5 = new Ecal5Subscriber();
    private @Nullable String lastProblem;
    private long drops = UNKNOWN;
    private long heardAt;

    /** Since when messages have been seen to wait, with no word from the subscriber. */
    private OptionalLong waitingSince = OptionalLong.empty();

    OutboundRoute(TopicRegistration subscriber) {
        this.subscriber = subscriber;
    }

    boolean isConnected() {
        return leg != null && leg.connected;
    }

    String describe() {
        return leg == null ? "unreachable" : (isConnected() ? "connected" : "connecting") + " over " + leg.layer;
    }

    boolean uses(Layer layer) {
        return leg != null && leg.layer == layer;
    }

    Peer peer(Layer layer, long pairing) {
        LayerOffer offer = Objects.requireNonNull(subscriber.offer(layer));
        return new Peer(subscriber.id(), offer, subscriber.origin().address(), pairing, source);
    }

    /** Whether the subscriber agrees. A native one cannot say. */
    boolean isConfirmed(EntityId publisher) {
        Pairing receipt = subscriber.handshake().with(publisher);
        return leg != null && (!subscriber.origin().isJava() || (receipt != null && receipt.number() == leg.pairing));
    }

    /** Tells the layer how far a Java subscriber has come. */
    void noteProgress(TopicRegistration latest, EntityId publisher) {
        Pairing receipt = latest.handshake().with(publisher);
        if (leg != null && receipt != null && receipt.number() == leg.pairing) {
            leg.recipient.reached(receipt.since());
        }
    }

    void noteHeard() {
        heardAt = System.nanoTime();
        waitingSince = OptionalLong.empty();
    }

    /** What a Java subscriber tells, or while it is silent, what its layer knows. To be asked every second. */
    Backlog backlog(long now, long silenceNanos) {
        Stats told = subscriber.figures().stats();
        if (leg == null || told == null || subscriber.figures().latestOnly()) {
            return Backlog.NONE;
        }
        long waiting = leg.recipient.backlog();
        waitingSince = waiting == 0 ? OptionalLong.empty() : OptionalLong.of(waitingSince.orElse(now));
        long unheardFor = now - waitingSince.orElse(now);
        return now - heardAt > silenceNanos && unheardFor > 0
                ? new Backlog(
                        Math.max(waiting, told.backlog()), told.backlogAge().toNanos() + unheardFor)
                : new Backlog(told.backlog(), told.backlogAge().toNanos());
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

    /**
     * Takes the subscriber's next registration, and returns how many more of this publisher's messages it has lost. A Java
     * subscriber counts for each publisher. A native one announces a sum, which can be attributed only while the topic has no
     * other publisher.
     */
    long newDrops(TopicRegistration latest, EntityId publisher, BooleanSupplier isOnlyPublisher) {
        long before = drops;
        if (latest.origin().isJava()) {
            Pairing receipt = latest.handshake().with(publisher);
            drops = receipt == null ? Math.max(drops, 0) : receipt.drops();
        } else {
            drops = isOnlyPublisher.getAsBoolean() ? latest.figures().drops() : UNKNOWN;
        }
        return before < 0 || drops < before ? 0 : drops - before;
    }
}
