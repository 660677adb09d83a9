package ecal.api.config;

/** What a publisher does when a subscriber cannot keep up. Memory files and UDP are always best effort. Later releases may add constants. */
public enum Reliability {
    /** Carry on; the subscriber loses messages and counts them. */
    BEST_EFFORT,
    /** Wait for the subscriber, up to the send timeout. */
    RELIABLE
}
