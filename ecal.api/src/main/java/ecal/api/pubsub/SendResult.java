package ecal.api.pubsub;

/** What became of a message. Later releases may add constants, so prefer {@link #wasSent()} to listing them. */
public enum SendResult {
    /** It was handed to every subscriber's layer, and acknowledged if that was asked for. */
    SENT,
    /** It was sent, but at least one subscriber did not acknowledge it in time. */
    NOT_ACKNOWLEDGED,
    /** It was not sent, because no subscriber is connected. */
    NO_SUBSCRIBERS,
    /** It was not sent, because the writer returned {@code false}. */
    CANCELLED,
    /** It was not sent, because a subscriber had no room for it within the send timeout. */
    TIMED_OUT,
    /** It was not sent, because the publisher is closed. */
    CLOSED;

    /** {@return whether the message left the publisher} */
    public boolean wasSent() {
        return this == SENT || this == NOT_ACKNOWLEDGED;
    }
}
