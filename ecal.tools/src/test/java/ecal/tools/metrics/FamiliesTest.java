package ecal.tools.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.Labels;
import org.junit.jupiter.api.Test;

class FamiliesTest {
    @Test
    void aRepeatedSeriesOrANegativeCountDoesNotFailTheScrape() {
        Families families = new Families();
        families.counter("calls", "Help.", Labels.of("method", "twice"), 1);
        families.counter("calls", "Help.", Labels.of("method", "twice"), 2);
        families.counter("calls", "Help.", Labels.of("method", "overflowed"), -1);

        assertThat(PrometheusTextFormatWriter.create()
                        .toDebugString(families.build())
                        .lines())
                .filteredOn(line -> !line.startsWith("#"))
                .containsExactly("calls_total{method=\"twice\"} 1.0");
    }
}
