package ecal.api.config;

/** How a subscriber waits for the messages of a ring. The other layers sleep, unless it says otherwise. */
public enum WaitStrategy {
    /** A library thread spins for a moment while messages follow each other closely, and otherwise sleeps. */
    ADAPTIVE,
    /** A library thread for each publisher spins without pause, which takes a whole core. */
    BUSY_SPIN,
    /**
     * No library thread reads: {@code poll} takes each message in place, on the caller's own thread. The ring is then
     * the queue, so a message counts as acknowledged only once it was polled. With an
     * {@link Overflow} other than the default, a library thread fills the queue instead. Such a subscriber takes no callback.
     */
    CALLER,
    /**
     * For a topic that ticks, on the ring and on memory files: a library thread learns the period, sleeps until just before a message is due, and spins for at most 7% of the period and 120 microseconds. Without a rhythm it waits as {@link #ADAPTIVE} does.
     */
    PREDICTIVE
}
