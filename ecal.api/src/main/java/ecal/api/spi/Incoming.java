package ecal.api.spi;

import java.lang.foreign.MemorySegment;

/** A message on its way from a layer to a subscriber. Each layer reuses one instance. */
public class Incoming {
    private long clock;
    private long timeMicros;
    private long filterId;
    private boolean promised;
    private MemorySegment payload = MemorySegment.NULL;

    /** Creates an empty message. */
    public Incoming() {}

    /** Describes the next message. */
    public final Incoming set(
            long newClock, long newTimeMicros, long newFilterId, boolean newPromised, MemorySegment newPayload) {
        clock = newClock;
        timeMicros = newTimeMicros;
        filterId = newFilterId;
        promised = newPromised;
        payload = newPayload;
        return this;
    }

    /** The publisher's message counter. */
    public final long clock() {
        return clock;
    }

    /** The send time. */
    public final long timeMicros() {
        return timeMicros;
    }

    /** The id by which subscribers can select messages. */
    public final long filterId() {
        return filterId;
    }

    /** Whether it was sent reliably or with acknowledgement, so that a full queue must not drop it. */
    public final boolean isPromised() {
        return promised;
    }

    /** The bytes, read-only. */
    public final MemorySegment payload() {
        return payload;
    }

    /** Whether all that was read of the payload so far was really this message. */
    public boolean isIntact() {
        return true;
    }

    /**
     * Moves on to the next message, if that is there and differs from this one in nothing but payload, time and a clock that is higher by
     * one. A receiver that calls this has taken the present message, and spares the next its way through the layer.
     */
    public boolean advance() {
        return false;
    }

    /** Describes the message to which {@link #advance()} has moved. */
    protected final void setNext(long newTimeMicros, MemorySegment newPayload) {
        clock++;
        timeMicros = newTimeMicros;
        payload = newPayload;
    }
}
