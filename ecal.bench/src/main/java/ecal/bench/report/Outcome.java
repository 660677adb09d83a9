package ecal.bench.report;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How a row fared against one target. */
public record Outcome(Target target, @Nullable Double ratio, Verdict verdict) {
    /** A row is incomplete if a contestant that the target names has no figure. */
    public enum Verdict {
        MET,
        MISSED,
        INCOMPLETE,
        NO_TARGET
    }

    String describeRatio() {
        return ratio == null ? "" : Metric.number(ratio) + " ×";
    }

    String describeVerdict() {
        return verdict == Verdict.NO_TARGET ? "" : verdict.name().toLowerCase(Locale.ROOT);
    }
}
