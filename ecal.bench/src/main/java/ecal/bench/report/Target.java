package ecal.bench.report;

import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * A bound on a row's first contestant: a factor of the best of the references, or without references a plain value.
 * Without a limit, the ratio is only shown.
 */
public record Target(Metric metric, @Nullable Double limit, List<String> references) {
    public static Target of(Metric metric, double limit, String... references) {
        return new Target(metric, limit, List.of(references));
    }

    public static Target shown(Metric metric, String... references) {
        return new Target(metric, null, List.of(references));
    }

    String describe() {
        if (limit == null) {
            return "none";
        }
        String bound = metric.higherIsBetter() ? "at least " : "at most ";
        return references.isEmpty()
                ? bound + metric.format(limit)
                : bound + limit + " × " + (references.size() > 1 ? "the better of " : "")
                        + String.join(" and ", references);
    }

    Outcome judge(List<Series> series) {
        OptionalDouble own = series.getFirst().median(metric);
        List<Double> others = series.stream()
                .filter(other -> references.contains(other.contestant()))
                .flatMap(other -> other.median(metric).stream().boxed())
                .sorted()
                .toList();
        if (own.isEmpty() || (others.isEmpty() && !references.isEmpty())) {
            return new Outcome(this, null, limit == null ? Outcome.Verdict.NO_TARGET : Outcome.Verdict.INCOMPLETE);
        }
        Double ratio = others.isEmpty()
                ? null
                : own.getAsDouble() / (metric.higherIsBetter() ? others.getLast() : others.getFirst());
        return new Outcome(
                this, ratio, verdict(ratio == null ? own.getAsDouble() : ratio, others.size() == references.size()));
    }

    /** An absent reference could only have raised the bar, so a miss stands without it and a pass does not. */
    private Outcome.Verdict verdict(double value, boolean complete) {
        if (limit == null) {
            return Outcome.Verdict.NO_TARGET;
        }
        boolean met = metric.higherIsBetter() ? value >= limit : value <= limit;
        return !met ? Outcome.Verdict.MISSED : complete ? Outcome.Verdict.MET : Outcome.Verdict.INCOMPLETE;
    }
}
