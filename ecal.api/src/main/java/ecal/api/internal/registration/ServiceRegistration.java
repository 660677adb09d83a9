package ecal.api.internal.registration;

import ecal.api.core.EntityId;
import ecal.api.core.Stats;
import ecal.api.service.MethodSignature;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A server or client.
 *
 * @param version of the service protocol
 * @param port where a server takes calls in protocol version 1, or 0
 * @param barePort the same for version 0, the only one of eCAL 5.12
 * @param stats only Java nodes announce them
 */
public record ServiceRegistration(
        Role role,
        EntityId id,
        Origin origin,
        String name,
        List<MethodEntry> methods,
        int version,
        int port,
        int barePort,
        @Nullable Stats stats)
        implements Registration {
    /** The latest version of the service protocol that this library speaks. */
    public static final int VERSION = 1;

    /** One method, and how often it has been called. */
    public record MethodEntry(MethodSignature method, long calls) {}

    public Optional<MethodSignature> signatureOf(String name) {
        return methods.stream()
                .map(MethodEntry::method)
                .filter(method -> method.name().equals(name))
                .findFirst();
    }
}
