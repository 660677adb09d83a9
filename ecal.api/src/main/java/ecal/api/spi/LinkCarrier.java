package ecal.api.spi;

/** Carries registrations over connections to single Java nodes, beside the carrier that reaches everyone. */
public interface LinkCarrier extends RegistrationCarrier {
    /** Where this node takes links. */
    int port();

    /** Whether a node's registrations come this way. Copies that come another way could then be out of order. On any thread. */
    boolean isLinkedTo(long node);
}
