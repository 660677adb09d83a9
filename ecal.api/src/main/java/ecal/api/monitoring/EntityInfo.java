package ecal.api.monitoring;

import ecal.api.core.EntityId;
import java.util.Optional;

/**
 * What one entity has announced. Immutable.
 *
 * <p>Texts and figures are the peer's own claims. Escape the texts before they reach a terminal or a page.
 */
public interface EntityInfo {
    /** The kinds of entity. */
    enum Kind {
        /** A {@link ProcessInfo}. */
        PROCESS,
        /** A {@link TopicInfo} that sends. */
        PUBLISHER,
        /** A {@link TopicInfo} that receives. */
        SUBSCRIBER,
        /** A {@link ServiceInfo} that answers calls. */
        SERVER,
        /** A {@link ServiceInfo} that makes calls. */
        CLIENT
    }

    /** {@return what the entity is} */
    Kind kind();

    /** {@return its identity, which names its host and process} */
    EntityId id();

    /** {@return the name of its topic or service, or the unit name of a process} */
    String name();

    /** {@return the name that its node was given at initialisation} */
    String unitName();

    /** {@return the path of its process's executable} */
    String processName();

    /** {@return whether its node runs this library, rather than native eCAL} */
    boolean isJava();

    /**
     * {@return a copy of the registration as it arrived: eCAL's protobuf message {@code Sample}} Registrations are kept
     * from the first call of {@link ecal.api.Ecal#monitoring()} on, so a peer's may be missing for one period after that.
     */
    Optional<byte[]> registration();
}
