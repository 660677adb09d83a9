package ecal.mqtt;

/** What became of the messages of one topic, in one direction. Immutable. */
public final class Traffic {
    private final long passed;
    private final long lost;
    private final long skipped;

    Traffic(long passed, long lost, long skipped) {
        this.passed = passed;
        this.lost = lost;
        this.skipped = skipped;
    }

    /**
     * {@return how many were passed on} Outgoing ones were confirmed by the broker, or with QoS 0 only written to the
     * connection. Incoming ones were published to the subscribers here, which count their own losses.
     */
    public long passed() {
        return passed;
    }

    /**
     * {@return how many were lost} For an incoming topic, that includes what the sending bridges and the broker lost, and what was
     * sent since the last run of this site's bridge. A message that arrives after all is taken off again.
     */
    public long lost() {
        return lost;
    }

    /** {@return how many were left out on purpose: beyond the maximum rate, or incoming without a subscriber} */
    public long skipped() {
        return skipped;
    }

    Traffic plus(Traffic other) {
        return new Traffic(passed + other.passed, lost + other.lost, skipped + other.skipped);
    }

    @Override
    public String toString() {
        return passed + " passed, " + lost + " lost, " + skipped + " skipped";
    }
}
