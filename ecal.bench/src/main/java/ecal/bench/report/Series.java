package ecal.bench.report;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One contestant's figures in a row: a value for each round, or the reason why there are none. */
public record Series(
        String contestant,
        Map<Metric, List<Double>> rounds,
        @Nullable String problem) {
    OptionalDouble median(Metric metric) {
        return median(sorted(metric));
    }

    /** The median of the quotients of rounds with the same number. */
    OptionalDouble medianRatio(Series other, Metric metric) {
        List<Double> own = rounds.getOrDefault(metric, List.of());
        List<Double> theirs = other.rounds.getOrDefault(metric, List.of());
        return median(IntStream.range(0, Math.min(own.size(), theirs.size()))
                .mapToDouble(round -> own.get(round) / theirs.get(round))
                .sorted()
                .toArray());
    }

    /** The median of the rounds with their range. */
    String describe(Metric metric) {
        double[] sorted = sorted(metric);
        if (sorted.length == 0) {
            return problem == null ? "no figure" : problem.split(":", 2)[0];
        }
        return "%s (%s to %s)"
                .formatted(
                        metric.format(median(metric).orElseThrow()),
                        Metric.number(sorted[0]),
                        Metric.number(sorted[sorted.length - 1]));
    }

    private double[] sorted(Metric metric) {
        return rounds.getOrDefault(metric, List.of()).stream()
                .mapToDouble(Double::doubleValue)
                .sorted()
                .toArray();
    }

    private static OptionalDouble median(double[] sorted) {
        return sorted.length == 0
                ? OptionalDouble.empty()
                : OptionalDouble.of((sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2);
    }
}
