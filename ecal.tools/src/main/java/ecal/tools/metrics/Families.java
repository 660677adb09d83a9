package ecal.tools.metrics;

import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.prometheus.metrics.model.snapshots.SummarySnapshot;
import io.prometheus.metrics.model.snapshots.SummarySnapshot.SummaryDataPointSnapshot;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Sorts the series of one scrape into their metrics. The figures are the peers' own claims, and one that the client library
 * refuses must not fail the scrape: a repeated series or a negative count is left out.
 */
final class Families {
    private final Map<String, CounterSnapshot.Builder> counters = new HashMap<>();
    private final Map<String, GaugeSnapshot.Builder> gauges = new HashMap<>();
    private final Map<String, SummarySnapshot.Builder> summaries = new HashMap<>();
    private final Set<Map.Entry<String, Labels>> series = new HashSet<>();

    /** The writer adds {@code _total} to the name. */
    void counter(String name, String help, Labels labels, long count) {
        if (count >= 0 && series.add(Map.entry(name, labels))) {
            counters.computeIfAbsent(
                            name, _ -> CounterSnapshot.builder().name(name).help(help))
                    .dataPoint(CounterDataPointSnapshot.builder()
                            .labels(labels)
                            .value((double) count)
                            .build());
        }
    }

    void gauge(String name, String help, Labels labels, double value) {
        if (series.add(Map.entry(name, labels))) {
            gauges.computeIfAbsent(name, _ -> GaugeSnapshot.builder().name(name).help(help))
                    .dataPoint(GaugeDataPointSnapshot.builder()
                            .labels(labels)
                            .value(value)
                            .build());
        }
    }

    void summary(String name, String help, SummaryDataPointSnapshot point) {
        if ((point.hasCount() || point.getQuantiles().size() > 0) && series.add(Map.entry(name, point.getLabels()))) {
            summaries
                    .computeIfAbsent(
                            name, _ -> SummarySnapshot.builder().name(name).help(help))
                    .dataPoint(point);
        }
    }

    MetricSnapshots build() {
        return new MetricSnapshots(Stream.of(counters, gauges, summaries)
                .flatMap(builders -> builders.values().stream())
                .<MetricSnapshot>map(builder -> builder.build())
                .toList());
    }
}
