package ecal.api.pubsub;

/** What became of a message. Most programs need only {@link #wasSent()}. */
public enum SendResult {
    /**
     * It was handed to every subscriber's layer. If the send was reliable, every connected subscriber will get it, and
     * if acknowledged, each has.
     */
    SENT,
    /** It was sent, but a subscriber did not confirm it in time or cannot do so, or a layer is out of order. */
    NOT_ACKNOWLEDGED,
    /** It was not sent, because no subscriber is connected. */
    NO_SUBSCRIBERS,
    /** It was not sent, because the writer returned {@code false}. */
    CANCELLED,
    /** It was not sent, because a subscriber had no room or another send did not end, until the send timeout or an interrupt. */
    TIMED_OUT,
    /** It was not sent, because the publisher is closed. */
    CLOSED;

    /** {@return whether the message left the publisher} */
    public boolean wasSent() {
        return this == SENT || this == NOT_ACKNOWLEDGED;
    }
}
