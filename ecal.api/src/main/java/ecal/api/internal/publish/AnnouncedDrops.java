package ecal.api.internal.publish;

import ecal.api.core.EntityId;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.TopicRegistration;
import java.util.function.BooleanSupplier;

/**
 * Finds one publisher's share in the losses that a subscriber announces. A Java subscriber counts for each publisher.
 * A native one announces a sum, which can be attributed only while the topic has no other publisher.
 */
final class AnnouncedDrops {
    private static final long UNKNOWN = -1;

    private long last = UNKNOWN;

    /** Takes the subscriber's next registration, and returns how many more of this publisher's messages it has lost. */
    long advance(TopicRegistration subscriber, EntityId publisher, BooleanSupplier isOnlyPublisher) {
        long before = last;
        if (subscriber.origin().isJava()) {
            Pairing receipt = subscriber.handshake().with(publisher);
            last = receipt == null ? Math.max(last, 0) : receipt.drops();
        } else {
            last = isOnlyPublisher.getAsBoolean() ? subscriber.figures().drops() : UNKNOWN;
        }
        return before < 0 || last < before ? 0 : last - before;
    }
}
