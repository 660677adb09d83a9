package ecal.bench.report;

import java.util.List;
import org.HdrHistogram.Histogram;

/** The latencies of one round. */
public final class Latencies {
    private final Histogram nanos = new Histogram(3);
    private final int sent;

    /**
     * Takes each receiver's nanoseconds for every message, negative for a loss. A message counts when its slowest
     * receiver is done, and is lost if any receiver lost it.
     */
    public Latencies(List<long[]> receivers) {
        sent = receivers.getFirst().length;
        for (int i = 0; i < sent; i++) {
            long slowest = 0;
            boolean lost = false;
            for (long[] samples : receivers) {
                slowest = Math.max(slowest, samples[i]);
                lost |= samples[i] < 0;
            }
            if (!lost) {
                nanos.recordValue(slowest);
            }
        }
    }

    public double micros(double percentile) {
        return nanos.getValueAtPercentile(percentile) / 1000.0;
    }

    public double lostPercent() {
        return 100.0 * (sent - nanos.getTotalCount()) / sent;
    }
}
