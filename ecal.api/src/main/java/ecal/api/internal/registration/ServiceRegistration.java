package ecal.api.internal.registration;

import ecal.api.core.EntityId;
import ecal.api.service.MethodSignature;
import java.util.List;

/**
 * A server or client.
 *
 * @param version of the service protocol
 * @param port where a server takes calls in protocol version 1, or 0 if it takes none from other nodes
 */
public record ServiceRegistration(
        Role role, EntityId id, Origin origin, String name, List<MethodEntry> methods, int version, int port)
        implements Registration {
    /** The only version of the service protocol that this library speaks. */
    public static final int VERSION = 1;

    /** One method, and how often it has been called. */
    public record MethodEntry(MethodSignature method, long calls) {}
}
