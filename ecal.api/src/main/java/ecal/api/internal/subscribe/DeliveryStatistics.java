package ecal.api.internal.subscribe;

import ecal.api.core.Layer;
import ecal.api.internal.registration.TopicFigures;
import ecal.api.internal.registration.TopicFigures.Latency;
import ecal.api.internal.runtime.NodeClock;
import org.jspecify.annotations.Nullable;

/**
 * What monitoring shows of one subscriber. The thread that delivers writes it, and discovery reads it without a lock,
 * because a stale figure does no harm.
 */
final class DeliveryStatistics {
    /** Reading the clock costs as much as the rest of a delivery, so fast topics are only sampled. */
    private static final int LATENCIES_PER_TICK = 100;

    private final NodeClock clock;
    private long count;
    private long lastSize;
    private int usedLayers;
    private @Nullable Layer lastLayer;
    private int latencyBudget = LATENCIES_PER_TICK;
    private long latencies;
    private double latest;
    private double min = Double.POSITIVE_INFINITY;
    private double max = Double.NEGATIVE_INFINITY;
    private double mean;
    private double squaredDeviations;

    DeliveryStatistics(NodeClock clock) {
        this.clock = clock;
    }

    @SuppressWarnings("EnumOrdinal") // The bits never leave this object.
    void record(Layer layer, long size, long sendTimeMicros) {
        count++;
        lastSize = size;
        if (latencyBudget > 0 || layer != lastLayer) {
            lastLayer = layer;
            usedLayers |= 1 << layer.ordinal();
            latencyBudget--;
            addLatency((double) (clock.micros() - sendTimeMicros));
        }
    }

    void tick() {
        latencyBudget = LATENCIES_PER_TICK;
    }

    long count() {
        return count;
    }

    @SuppressWarnings("EnumOrdinal")
    boolean hasUsed(Layer layer) {
        return (usedLayers & 1 << layer.ordinal()) != 0;
    }

    TopicFigures figures(long drops, int milliHertz) {
        double variance = latencies > 1 ? squaredDeviations / (latencies - 1) : 0;
        Latency latency = new Latency(latencies, latest, min, max, mean, variance);
        return new TopicFigures(
                (int) lastSize, 0, 0, Math.clamp(drops, 0, Integer.MAX_VALUE), 0, count, milliHertz, latency);
    }

    /** Welford's method. */
    private void addLatency(double micros) {
        latencies++;
        latest = micros;
        min = Math.min(min, micros);
        max = Math.max(max, micros);
        double deviation = micros - mean;
        mean += deviation / latencies;
        squaredDeviations += deviation * (micros - mean);
    }
}
