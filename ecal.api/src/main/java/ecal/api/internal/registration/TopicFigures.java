package ecal.api.internal.registration;

import ecal.api.core.Stats;
import org.jspecify.annotations.Nullable;

/**
 * What monitoring shows of a topic's traffic.
 *
 * @param dataClock a publisher's sends, or a subscriber's deliveries
 * @param stats only Java nodes announce them
 * @param latestOnly whether a Java subscriber skips messages on purpose
 */
public record TopicFigures(
        int lastSize,
        int localConnections,
        int externalConnections,
        int drops,
        long filterId,
        long dataClock,
        int milliHertz,
        Latency latency,
        @Nullable Stats stats,
        boolean latestOnly) {
    public static final TopicFigures NONE = new TopicFigures(0, 0, 0, 0, 0, 0, 0, Latency.NONE, null, false);

    /** From send to delivery, in microseconds. */
    public record Latency(long count, double latest, double min, double max, double mean, double variance) {
        public static final Latency NONE = new Latency(0, 0, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, 0, 0);
    }
}
