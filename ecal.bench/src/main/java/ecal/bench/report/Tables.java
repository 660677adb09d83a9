package ecal.bench.report;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;

/** Figures as text. Each is the median of the rounds, with their range in brackets. */
public final class Tables {
    private Tables() {}

    public static String text(Row row) {
        StringBuilder text = new StringBuilder(row.name() + ": " + row.heading() + "\n");
        for (Series series : row.series()) {
            String figures = series.rounds().keySet().stream()
                    .sorted()
                    .map(metric -> "%-34s".formatted(metric.label + " " + series.describe(metric)))
                    .collect(Collectors.joining("  "));
            text.append("  %-28s %s\n"
                    .formatted(
                            series.contestant(),
                            Objects.requireNonNullElse(series.problem(), figures.stripTrailing())));
        }
        for (Outcome outcome : row.outcomes()) {
            text.append("  %-28s %s %s, target: %s\n"
                    .formatted(
                            outcome.describeVerdict().toUpperCase(Locale.ROOT),
                            outcome.target().metric().label,
                            outcome.describeRatio(),
                            outcome.target().describe())
                    .replace(" ,", ","));
        }
        return text + "\n";
    }

    public static String markdown(Report report) {
        StringBuilder table = new StringBuilder(
                "| Scenario | Figure | eCAL for Java | Others | Ratio | Target | Result |\n|---|---|---|---|---|---|---|\n");
        for (Row row : report.rows()) {
            for (Outcome outcome : row.outcomes()) {
                Metric metric = outcome.target().metric();
                String others = row.series().stream()
                        .skip(1)
                        .map(series -> series.contestant() + " " + series.describe(metric))
                        .collect(Collectors.joining("<br>"));
                List<String> cells = List.of(
                        row.heading(),
                        metric.label,
                        row.series().getFirst().describe(metric),
                        others,
                        outcome.describeRatio(),
                        outcome.target().describe(),
                        outcome.describeVerdict());
                table.append("| ").append(String.join(" | ", cells)).append(" |\n");
            }
        }
        return table + "\n" + report.summary();
    }
}
