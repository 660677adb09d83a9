package ecal.bench.report;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A bound on a row's first contestant: a factor of the reference that is hardest to beat, or without references a plain value.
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
                : bound + limit + " × " + (references.size() > 1 ? "the best of " : "") + String.join("; ", references);
    }

    /** Contestants take turns, so each round is compared with its neighbour in time, and the median ratio counts. */
    Outcome judge(List<Series> series) {
        Series own = series.getFirst();
        List<Double> ratios = series.stream()
                .filter(other -> references.contains(other.contestant()))
                .flatMap(other -> own.medianRatio(other, metric).stream().boxed())
                .sorted()
                .toList();
        if (own.median(metric).isEmpty() || (ratios.isEmpty() && !references.isEmpty())) {
            return new Outcome(this, null, limit == null ? Outcome.Verdict.NO_TARGET : Outcome.Verdict.INCOMPLETE);
        }
        Double ratio = ratios.isEmpty() ? null : metric.higherIsBetter() ? ratios.getFirst() : ratios.getLast();
        return new Outcome(
                this,
                ratio,
                verdict(ratio == null ? own.median(metric).orElseThrow() : ratio, ratios.size() == references.size()));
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
