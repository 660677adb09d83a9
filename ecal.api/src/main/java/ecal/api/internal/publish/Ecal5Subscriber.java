package ecal.api.internal.publish;

import ecal.api.core.Layer;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.TopicRegistration;
import java.util.concurrent.TimeUnit;

/** Judges a subscriber of eCAL 5, which lists all layers, by whether it reads the one that it was given. */
final class Ecal5Subscriber {
    /** A stopped process does not register, and a starting one does so in quick succession, so both must pass. */
    private static final int ROUNDS_TO_ANSWER = 3;

    private static final long NANOS_TO_ANSWER = TimeUnit.SECONDS.toNanos(2);

    /** A single one may just be lost. */
    private static final int MESSAGES_TO_HEAR = 3;

    private long pairing;
    private int silentRounds;
    private long silentSince;

    /** Takes a registration, and returns whether it has ignored the leg for too long. */
    boolean hasIgnored(Leg leg, TopicRegistration latest, long clock) {
        // Over UDP the only sign is that it marks the layer as used.
        boolean unheard = leg.layer == Layer.UDP
                && leg.since != Pairing.PENDING
                && clock - leg.since >= MESSAGES_TO_HEAR
                && !latest.hasUsed(Layer.UDP);
        if (pairing != leg.pairing || (leg.connected && !unheard)) {
            pairing = leg.pairing;
            silentRounds = 0;
            silentSince = System.nanoTime();
            return false;
        }
        return ++silentRounds >= ROUNDS_TO_ANSWER && System.nanoTime() - silentSince > NANOS_TO_ANSWER;
    }
}
