package ecal.api.internal.topic;

/** Something that its node closes when the program has not. */
public interface NodeMember {
    /** Starts to take what was sent to it, if it is to do that before closing. Idempotent, and never waits. */
    default void beginDrain() {}

    /** Waits for the end of that. */
    default void awaitDrain() {}

    /**
     * Closes the member. Idempotent.
     *
     * @param deadline bounds all waiting, so that closing many members takes no longer than closing one
     */
    void close(long deadline);

    /** How many it has sent or delivered, as far as another thread can tell. */
    default long messages() {
        return 0;
    }
}
