package ecal.api.internal.topic;

import ecal.api.internal.registration.TopicFigures;
import ecal.api.pubsub.SendResult;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * What has passed one publisher or subscriber. The thread that has its turn writes the fields, and others read them
 * without a lock, because a stale figure does no harm.
 */
public final class Counters {

    private static final long WINDOW_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /** A topic counts as stopped after this many of its usual periods. */
    private static final int MISSED_PERIODS = 3;

    /** Sent or delivered.  */
    public long messages;

    public long bytes;

    /** A subscriber stores those two once for each batch. These tell how far a slow batch has come. */
    public long messagesAtLeast;

    public long bytesAtLeast;

    /** Of the last message that was sent, or that a subscriber has timed. */
    public long lastSize;

    /** What the subscriber, or a publisher's slowest, has yet to read. Discovery writes it. */
    public volatile Backlog backlog = Backlog.NONE;

    /** A subscriber's losses from all publishers there ever were, or those that a publisher was told of. */
    public final AtomicLong drops = new AtomicLong();

    private final AtomicLongArray results = new AtomicLongArray(SendResult.values().length);

    /** The time of the last timed message; and the count and the time at the start of the rate's window. */
    private long markNanos;

    private long windowMark;
    private long windowNanos;
    private double hertz;
    private long tidiedCount;

    private long latencies;
    private double latest;
    private double min = Double.POSITIVE_INFINITY;
    private double max = Double.NEGATIVE_INFINITY;
    private double mean;
    private double squaredDeviations;

    public long delivered() {
        return Math.max(messages, messagesAtLeast);
    }

    /** Counts any result but {@code SENT}, on any thread. */
    @SuppressWarnings("EnumOrdinal") // The indices never leave this object.
    public SendResult count(SendResult result) {
        results.incrementAndGet(result.ordinal());
        return result;
    }

    @SuppressWarnings("EnumOrdinal")
    public long countOf(SendResult result) {
        return result == SendResult.SENT
                ? messages - countOf(SendResult.NOT_ACKNOWLEDGED)
                : results.get(result.ordinal());
    }

    /** Notes that this many sends or deliveries have been made by now. The rate's windows so start and end at messages. */
    public synchronized void timed(long count, long now) {
        markNanos = now;
        if (windowMark == 0) {
            windowMark = count;
            windowNanos = markNanos;
        } else if (markNanos - windowNanos >= WINDOW_NANOS) {
            hertz = (count - windowMark) * 1e9 / (markNanos - windowNanos);
            windowMark = count;
            windowNanos = markNanos;
        }
    }

    /** Welford's method. */
    public void addLatency(double micros) {
        latencies++;
        latest = micros;
        min = Math.min(min, micros);
        max = Math.max(max, micros);
        double deviation = micros - mean;
        mean += deviation / latencies;
        squaredDeviations += deviation * (micros - mean);
    }

    /** Notices that a topic has stopped. */
    public synchronized void tidy(long now, long count) {
        boolean stands = count == tidiedCount;
        tidiedCount = count;
        if (stands && now - markNanos > 2 * WINDOW_NANOS && (now - markNanos) * hertz > MISSED_PERIODS * 1e9) {
            hertz = 0;
            windowMark = 0;
        }
    }

    /** Saturates at about 2.1 MHz, as the field on the wire does. */
    public int milliHertz() {
        return (int) (hertz * 1000);
    }

    public TopicFigures.Latency latency() {
        return new TopicFigures.Latency(
                latencies, latest, min, max, mean, latencies > 1 ? squaredDeviations / (latencies - 1) : 0);
    }
}
