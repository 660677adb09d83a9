package ecal.api.spi;

/** Brings the messages of one publisher to one subscriber. */
public interface Inlet {
    /**
     * Follows the publisher's latest registration, and retries whatever has failed before. A native publisher that has
     * not started the layer comes with an offer without parameters. Failures are reported, not thrown.
     */
    void update(Peer publisher);

    /** Follows an update if the publisher has eCAL 5 and may send to us on this layer. */
    default void expectEcal5() {}

    /** Whether the publisher's next message would arrive. The node asks until the answer is yes. */
    boolean isAttached();

    /** Whether it works so poorly with this publisher that another layer should take over. */
    default boolean isUnfit() {
        return false;
    }

    /** Whether the layer has proof that the publisher lives, however silent it is. The inlet then outlasts its expiry. */
    default boolean isPublisherAlive() {
        return false;
    }

    /**
     * Ends the inlet without waiting. Messages that were sent already should still be delivered.
     *
     * @param drained to be run once, on any thread, after the last of them
     */
    void close(Runnable drained);
}
