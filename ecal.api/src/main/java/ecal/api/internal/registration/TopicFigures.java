package ecal.api.internal.registration;

/**
 * What monitoring shows of a topic's traffic.
 *
 * @param dataClock a publisher's sends, or a subscriber's deliveries
 */
public record TopicFigures(
        int lastSize,
        int localConnections,
        int externalConnections,
        int drops,
        long filterId,
        long dataClock,
        int milliHertz,
        Latency latency) {

    /** From send to delivery, in microseconds. */
    public record Latency(long count, double latest, double min, double max, double mean, double variance) {
        public static final Latency NONE = new Latency(0, 0, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, 0, 0);
    }
}
