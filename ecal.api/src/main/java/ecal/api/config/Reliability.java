package ecal.api.config;

/** What a publisher does when a subscriber cannot keep up. */
public enum Reliability {
    /** Carry on; the subscriber loses messages and counts them. */
    BEST_EFFORT,
    /**
     * Wait for the subscriber, up to the send timeout. UDP cannot do that, nor can native eCAL over TCP; with such a
     * subscriber, sends are not acknowledged.
     */
    RELIABLE
}
