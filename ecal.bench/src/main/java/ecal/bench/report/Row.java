package ecal.bench.report;

import java.util.List;

/** One scenario in one placement. The first series is this library's. */
public record Row(String name, String title, int cores, List<Series> series, List<Outcome> outcomes) {
    public static Row judge(String name, String title, int cores, List<Series> series, List<Target> targets) {
        return new Row(
                name,
                title,
                cores,
                series,
                targets.stream().map(target -> target.judge(series)).toList());
    }

    String heading() {
        return title + (cores == 1 ? ", one core" : ", two cores");
    }

    boolean passes() {
        return series.stream().allMatch(each -> each.problem() == null)
                && outcomes.stream()
                        .map(Outcome::verdict)
                        .allMatch(verdict -> verdict == Outcome.Verdict.MET || verdict == Outcome.Verdict.NO_TARGET);
    }
}
