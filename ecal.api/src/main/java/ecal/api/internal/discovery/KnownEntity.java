package ecal.api.internal.discovery;

import ecal.api.internal.registration.Registration;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * An entity in the table of peers, which monitoring reads too.
 *
 * @param sample its last registration as it arrived, while monitoring is in use; nobody changes it
 * @param own whether it belongs to this node
 * @param expiry on the registry's own clock
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and copied before it leaves the library.
public record KnownEntity(
        Registration registration,
        @Nullable InetAddress source,
        int size,
        byte @Nullable [] sample,
        boolean own,
        long expiry) {}
