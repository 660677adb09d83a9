package ecal.api.internal.registration;

import ecal.api.core.EntityId;

/** The state of one entity, as its node announces it. */
public sealed interface Registration permits ProcessRegistration, ServiceRegistration, TopicRegistration {
    Role role();

    EntityId id();

    /** The name by which entities are matched. */
    String name();

    Origin origin();

    /** What identifies the entity among all others. */
    default Object key() {
        return id().number();
    }
}
