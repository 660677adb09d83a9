package ecal.bench.suite;

import ecal.bench.report.Metric;
import ecal.bench.report.Row;
import ecal.bench.report.Series;
import ecal.bench.report.Target;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Collects the figures of one row, round by round. */
final class Figures {
    private final Map<String, Map<Metric, List<Double>>> figures = new LinkedHashMap<>();

    /** The first contestant is the one that is judged. */
    void enter(String contestant) {
        figures.putIfAbsent(contestant, new EnumMap<>(Metric.class));
    }

    void note(String contestant, Metric metric, double value) {
        figures.computeIfAbsent(contestant, _ -> new EnumMap<>(Metric.class))
                .computeIfAbsent(metric, _ -> new ArrayList<>())
                .add(value);
    }

    /** Takes the figures that were noted. */
    Row row(String name, String title, Target... targets) {
        List<Series> series = figures.entrySet().stream()
                .map(entry -> new Series(entry.getKey(), entry.getValue(), null))
                .toList();
        figures.clear();
        return Row.judge(name, title, 2, series, List.of(targets));
    }
}
