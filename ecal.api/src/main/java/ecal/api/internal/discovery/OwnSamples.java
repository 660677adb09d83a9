package ecal.api.internal.discovery;

import ecal.api.internal.registration.Announcement;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.RollCall;
import ecal.api.internal.registration.SampleFormat;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What this node has last announced of each of its entities. Guarded by the registry lock. */
final class OwnSamples {
    /** Several peers ask for a registration that one send gives to them all. */
    private static final long RECENT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    record Sent(LocalEntity entity, Registration registration, long fingerprint, long time) {}

    private final Map<Long, Sent> byNumber = new HashMap<>();
    private final Set<Long> fingerprints = new HashSet<>();

    /** Returns the sample. */
    byte[] send(LocalEntity entity, Registration registration) {
        byte[] sample = SampleFormat.encode(new Announcement(registration, true));
        forget(registration);
        Sent sent = new Sent(entity, registration, RollCall.fingerprint(ByteBuffer.wrap(sample)), System.nanoTime());
        byNumber.put(registration.id().number(), sent);
        fingerprints.add(sent.fingerprint());
        return sample;
    }

    void forget(Registration registration) {
        Sent sent = byNumber.remove(registration.id().number());
        if (sent != null) {
            fingerprints.remove(sent.fingerprint());
        }
    }

    @Nullable
    Sent last(Registration registration) {
        return byNumber.get(registration.id().number());
    }

    /** Whether a sample is one of these, which the carrier has looped back. */
    boolean includes(long fingerprint) {
        return fingerprints.contains(fingerprint);
    }

    /** The entity that a peer asks for, unless it is another node's or has just been sent. */
    @Nullable
    LocalEntity toRepeat(long number) {
        Sent sent = byNumber.get(number);
        return sent == null || System.nanoTime() - sent.time() < RECENT_NANOS ? null : sent.entity();
    }
}
