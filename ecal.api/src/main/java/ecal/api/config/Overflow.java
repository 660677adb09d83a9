package ecal.api.config;

/** What a subscriber does with a message that finds its queue full. Every loss is counted. */
public enum Overflow {
    /** {@link #BLOCK} for a reliable or acknowledged message, else {@link #DROP_OLDEST}. */
    AUTOMATIC,
    /** Discard the message that has waited longest. */
    DROP_OLDEST,
    /** Discard the message that arrives. */
    DROP_NEWEST,
    /** Hold the publisher back, as far as its layer can. Over UDP the arriving message is discarded. */
    BLOCK
}
