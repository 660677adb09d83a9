package ecal.api.config;

/** How far a node's traffic reaches. */
public enum CommunicationMode {
    /** This host only. */
    LOCAL,
    /** Every host that the multicast group reaches. */
    NETWORK
}
