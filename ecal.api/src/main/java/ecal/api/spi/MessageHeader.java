package ecal.api.spi;

import java.util.function.BooleanSupplier;

/** What travels with a payload. A publisher reuses one instance, which only its sender writes. */
public final class MessageHeader {
    /** The publisher's message counter, from 1. */
    public long clock;

    /** The send time. */
    public long timeMicros;

    /** The id by which subscribers can select messages. */
    public long filterId;

    /** The number of the type under which the message is sent; below {@link #TYPES}. */
    public int type;

    /** How long the publisher will wait for acknowledgements, or 0. */
    public long acknowledgeNanos;

    /** Whether the send is reliable or acknowledged, so that its result is a promise to each subscriber. */
    public boolean promised;

    /** How many types a publisher can have in its life. */
    public static final int TYPES = 1 << 23;

    /** A bit in the {@link #type} of an earlier message that is sent again, for a late subscriber. The others drop it by its clock. */
    public static final int REPEATED = 1 << 30;

    /** Asks each subscriber's layer whether the promise of the message that was just committed, if any, holds. */
    public final BooleanSupplier confirmation;

    private final long publisher;

    /** Creates the header of one publisher. */
    public MessageHeader(long publisher, BooleanSupplier confirmation) {
        this.confirmation = confirmation;
        this.publisher = publisher;
    }

    /** Changes what seldom does. */
    public void setTerms(long newFilterId, int newType, long newAcknowledgeNanos, boolean reliable) {
        filterId = newFilterId;
        type = newType;
        acknowledgeNanos = newAcknowledgeNanos;
        promised = reliable || newAcknowledgeNanos > 0;
    }

    /** By this eCAL 5 finds duplicates among all publishers of a topic, so it must not collide between them. */
    public long hash() {
        return publisher * 0x9E3779B97F4A7C15L + clock * 0xD1B54A32D192ED03L;
    }
}
