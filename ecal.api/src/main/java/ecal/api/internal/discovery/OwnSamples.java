package ecal.api.internal.discovery;

import ecal.api.internal.registration.Announcement;
import ecal.api.internal.registration.Headline;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.RollCall;
import ecal.api.internal.registration.SampleFormat;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What this node has last announced of each of its entities. Guarded by the registry lock. */
final class OwnSamples {

    record Sent(LocalEntity entity, Registration registration, long fingerprint, long topic) {}

    private final Map<Long, Sent> byNumber = new HashMap<>();
    private final Map<LocalEntity, Sent> byEntity = new HashMap<>();
    private final Set<Long> fingerprints = new HashSet<>();

    /** Returns the sample. */
    byte[] send(LocalEntity entity, Registration registration) {
        byte[] sample = SampleFormat.encode(new Announcement(registration, true));
        forget(registration);
        Sent sent = new Sent(
                entity,
                registration,
                RollCall.fingerprint(ByteBuffer.wrap(sample)),
                Headline.hash(registration.role(), registration.name()));
        byNumber.put(registration.id().number(), sent);
        byEntity.put(entity, sent);
        fingerprints.add(sent.fingerprint());
        return sample;
    }

    void forget(Registration registration) {
        Sent sent = byNumber.remove(registration.id().number());
        if (sent != null) {
            byEntity.remove(sent.entity());
            fingerprints.remove(sent.fingerprint());
        }
    }

    @Nullable
    Sent last(LocalEntity entity) {
        return byEntity.get(entity);
    }

    /** Whether a sample is one of these, which the carrier has looped back. */
    boolean includes(long fingerprint) {
        return fingerprints.contains(fingerprint);
    }

    /** Null for another node's. */
    @Nullable
    LocalEntity entity(long number) {
        Sent sent = byNumber.get(number);
        return sent == null ? null : sent.entity();
    }
}
