package ecal.tools.cli;

import ecal.api.core.Stats;
import ecal.api.monitoring.EntityInfo;
import ecal.api.monitoring.TopicInfo;
import ecal.tools.payload.Json;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** An endpoint's figures, for people and as JSON. */
public final class Figures {
    private Figures() {}

    /** With three digits, in a unit that suits it. */
    public static String time(Duration time) {
        double seconds = seconds(time);
        int unit = Math.abs(seconds) >= 1 ? 0 : Math.abs(seconds) >= 1e-3 ? 1 : 2;
        return new BigDecimal(seconds * Math.pow(1000, unit))
                        .round(new MathContext(3))
                        .toPlainString() + " " + List.of("s", "ms", "us").get(unit);
    }

    public static double seconds(Duration time) {
        return time.getSeconds() + time.getNano() / 1e9;
    }

    public static String text(Stats.Percentiles times) {
        return "median " + time(times.median()) + ", 90% " + time(times.p90()) + ", 99% " + time(times.p99())
                + ", longest " + time(times.max());
    }

    public static String backlog(Stats stats) {
        return stats.backlog() == 0
                ? "none"
                : stats.backlog() + (stats.backlog() == 1 ? " message, " : " messages, ") + time(stats.backlogAge())
                        + " behind";
    }

    /** Names a node. */
    public static String who(EntityInfo entity) {
        return entity.unitName() + " (" + entity.id().processId() + " on "
                + entity.id().hostName() + ")";
    }

    public static Map<String, ?> json(Stats stats) {
        return Json.object(
                "messages", stats.messages(),
                "bytes", stats.bytes(),
                "results",
                        stats.results().entrySet().stream()
                                .collect(Collectors.toMap(
                                        result -> result.getKey().toLowerCase(Locale.ROOT),
                                        Map.Entry::getValue,
                                        Long::sum,
                                        TreeMap::new)),
                "drops", stats.drops(),
                "backlog", stats.backlog(),
                "backlog_age_s", seconds(stats.backlogAge()),
                "latency", stats.latency().map(Figures::json).orElse(null),
                "callback_time", stats.callbackTime().map(Figures::json).orElse(null));
    }

    public static Map<String, ?> json(TopicInfo.Latency latency) {
        return Json.object(
                "count",
                latency.count(),
                "latest_s",
                seconds(latency.latest()),
                "mean_s",
                seconds(latency.mean()),
                "min_s",
                seconds(latency.min()),
                "max_s",
                seconds(latency.max()));
    }

    private static Map<String, ?> json(Stats.Percentiles times) {
        return Json.object(
                "median_s",
                seconds(times.median()),
                "p90_s",
                seconds(times.p90()),
                "p99_s",
                seconds(times.p99()),
                "max_s",
                seconds(times.max()));
    }
}
