package ecal.bench.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import ecal.bench.report.Outcome.Verdict;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
    private static final Target LATENCY = Target.of(Metric.MEDIAN, 1.1, "a", "b");
    private static final Series ABSENT = new Series("b", Map.of(), "not installed: get it");

    private static Series series(String name, Metric metric, Double... rounds) {
        return new Series(name, Map.of(metric, List.of(rounds)), null);
    }

    private static Series latency(String name, Double... rounds) {
        return series(name, Metric.MEDIAN, rounds);
    }

    private static Report report(Series... series) {
        return new Report("A machine.", List.of(Row.judge("row", "<Row>", 2, List.of(series), List.of(LATENCY))));
    }

    @Test
    void aFigureIsTheMedianOfItsRounds() {
        assertThat(latency("a", 90.0, 1.0, 2.0).describe(Metric.MEDIAN)).isEqualTo("2.00 µs (1.00 to 90.0)");
        assertThat(latency("a", 9.0, 1.0, 2.0, 3.0).median(Metric.MEDIAN)).hasValue(2.5);
    }

    @Test
    void aMessageCountsWhenItsSlowestReceiverIsDone() {
        Latencies latencies =
                new Latencies(List.of(new long[] {1000, 9000, -1, 2000}, new long[] {3000, 1000, 50_000, 5000}));
        assertThat(latencies.micros(50)).isCloseTo(5, withinPercentage(0.1));
        assertThat(latencies.micros(99)).isCloseTo(9, withinPercentage(0.1));
        assertThat(latencies.lostPercent()).isEqualTo(25);
    }

    @Test
    void theBetterReferenceSetsTheBar() {
        assertThat(LATENCY.judge(
                        List.of(latency("ours", 3.0), latency("a", 4.0), latency("b", 2.0), latency("floor", 1.0))))
                .isEqualTo(new Outcome(LATENCY, 1.5, Verdict.MISSED));
        assertThat(report(latency("ours", 2.1), latency("a", 4.0), latency("b", 2.0))
                        .passes())
                .isTrue();
    }

    @Test
    void aChangeOfPlacementInMidRowFlattersNobody() {
        // The medians are 1 and 3, but in four rounds of five the peer was faster.
        Outcome outcome = Target.of(Metric.MEDIAN, 1, "a")
                .judge(List.of(latency("ours", 1.0, 1.0, 1.0, 6.0, 6.0), latency("a", 0.5, 0.5, 3.0, 3.0, 3.0)));

        assertThat(outcome.ratio()).isEqualTo(2.0);
    }

    @Test
    void throughputMustBeHighEnough() {
        Target target = Target.of(Metric.RATE, 1, "a");
        Series peer = series("a", Metric.RATE, 10.0);
        assertThat(target.judge(List.of(series("ours", Metric.RATE, 9.0), peer)).verdict())
                .isEqualTo(Verdict.MISSED);
        assertThat(target.judge(List.of(series("ours", Metric.RATE, 11.0), peer))
                        .verdict())
                .isEqualTo(Verdict.MET);
    }

    @Test
    void aTargetWithoutReferencesIsAPlainValue() {
        Target target = Target.of(Metric.ALLOCATION, 0.05);
        assertThat(target.judge(List.of(series("ours", Metric.ALLOCATION, 16.0)))
                        .verdict())
                .isEqualTo(Verdict.MISSED);
        assertThat(target.judge(List.of(series("ours", Metric.ALLOCATION, 0.0))).verdict())
                .isEqualTo(Verdict.MET);
    }

    @Test
    void aMissingPeerNeverPasses() {
        Report report = report(latency("ours", 1.0), latency("a", 4.0), ABSENT);
        assertThat(report.passes()).isFalse();
        assertThat(Tables.markdown(report)).contains("b not installed |", "| incomplete |");
    }

    @Test
    void jsonGivesTheSameReportBack(@TempDir Path folder) throws IOException {
        Report report = report(latency("ours", 1.0, 2.0), latency("a", 4.0), ABSENT);
        Path file = Files.writeString(folder.resolve("run.json"), report.json());
        assertThat(Report.read(file)).isEqualTo(report);
        Files.writeString(file, "{}");
        assertThatThrownBy(() -> Report.read(file)).hasMessageContaining("is not what --json writes");
    }

    @Test
    void barsAreProportionalAndTextIsEscaped() {
        assertThat(Chart.svg(report(latency("ours", 1.0), latency("a", 4.0), ABSENT)))
                .contains("width=\"60\"", "width=\"240\"", "&lt;Row&gt;");
    }
}
