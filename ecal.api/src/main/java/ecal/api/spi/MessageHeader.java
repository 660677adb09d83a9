package ecal.api.spi;

/** What travels with a payload. A publisher reuses one instance. */
public final class MessageHeader {
    private final long publisher;
    private long size;
    private long clock;
    private long timeMicros;
    private long filterId;
    private long acknowledgeNanos;
    private boolean reliable;

    /** Creates the header of one publisher. */
    public MessageHeader(long publisher) {
        this.publisher = publisher;
    }

    /** Describes the next message. */
    public void set(
            long newSize,
            long newClock,
            long newTimeMicros,
            long newFilterId,
            long newAcknowledgeNanos,
            boolean newReliable) {
        size = newSize;
        clock = newClock;
        timeMicros = newTimeMicros;
        filterId = newFilterId;
        acknowledgeNanos = newAcknowledgeNanos;
        reliable = newReliable;
    }

    /** The length of the payload. */
    public long size() {
        return size;
    }

    /** The publisher's message counter, from 1. */
    public long clock() {
        return clock;
    }

    /** The send time. */
    public long timeMicros() {
        return timeMicros;
    }

    /** The id by which subscribers can select messages. */
    public long filterId() {
        return filterId;
    }

    /** How long the publisher will wait for acknowledgements, or 0. */
    public long acknowledgeNanos() {
        return acknowledgeNanos;
    }

    /** Whether the send is reliable or acknowledged, so that its result is a promise to each subscriber. */
    public boolean isPromised() {
        return reliable || acknowledgeNanos > 0;
    }

    /** By this eCAL 5 finds duplicates among all publishers of a topic, so it must not collide between them. */
    public long hash() {
        return publisher * 0x9E3779B97F4A7C15L + clock * 0xD1B54A32D192ED03L;
    }
}
