package ecal.api.internal.discovery;

import ecal.api.internal.registration.Registration;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** An entity in the table of peers, which monitoring reads too. Each change of its registration makes another. */
public final class KnownEntity {
    public final Registration registration;
    /** Whether it belongs to this node. */
    public final boolean own;

    final @Nullable InetAddress source;
    final int size;
    final long fingerprint;

    // Guarded by the registry lock.
    /** On the registry's own clock. */
    long expiry;
    /** How often it has outlasted its expiry, because its process was heard. */
    int reprieves;
    /** What the table has counted for it. */
    long weight;

    /** Its registration as it arrived, while monitoring is in use and there is room. Nobody changes it. */
    byte @Nullable [] sample;

    KnownEntity(Registration registration, @Nullable InetAddress source, int size, long fingerprint, boolean own) {
        this.registration = registration;
        this.source = source;
        this.size = size;
        this.fingerprint = fingerprint;
        this.own = own;
    }

    /** As it arrived, if that was kept. */
    public byte @Nullable [] copyOfSample() {
        return sample == null ? null : sample.clone();
    }
}
