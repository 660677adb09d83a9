package ecal.api.monitoring;

/** An entity has come or gone. Immutable. */
public interface EntityEvent {
    /** What happened. */
    enum Kind {
        /** The entity is known from now on. */
        APPEARED,
        /** The entity closed, or was silent for the registration timeout. */
        GONE
    }

    /** {@return what happened} */
    Kind kind();

    /** {@return the entity as it last announced itself} */
    EntityInfo entity();
}
