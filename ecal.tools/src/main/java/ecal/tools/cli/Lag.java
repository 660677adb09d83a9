package ecal.tools.cli;

import ecal.api.core.Stats;
import ecal.api.monitoring.TopicInfo;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** How far a subscriber is behind. The text is empty if its announcement does not tell. */
public record Lag(Duration time, String text, boolean isLagging) {
    private static final Lag UNKNOWN = new Lag(Duration.ZERO, "", false);
    private static final Duration LATE = Duration.ofSeconds(1);

    public static Lag of(TopicInfo subscriber, List<TopicInfo> publishers) {
        if (subscriber.stats().isPresent()) {
            Stats stats = subscriber.stats().get();
            String text = stats.backlog() == 0 ? "none" : Figures.time(stats.backlogAge()) + " behind";
            return new Lag(stats.backlogAge(), text, stats.isLagging());
        }
        // Native eCAL tells only its latency. Its least is an offset, as of a replay, and hosts may differ in theirs.
        String host = subscriber.id().hostName();
        return recentLatency(subscriber)
                .filter(_ -> publishers.stream()
                        .allMatch(publisher -> publisher.id().hostName().equals(host)))
                .map(time -> time.minus(subscriber.latency().orElseThrow().min()))
                .map(time -> new Lag(time, Figures.time(time) + " late", time.compareTo(LATE) > 0))
                .orElse(UNKNOWN);
    }

    /** What explains a lag, in words. */
    public static String figures(TopicInfo subscriber) {
        List<String> parts = new ArrayList<>();
        subscriber
                .stats()
                .ifPresentOrElse(
                        stats -> {
                            parts.add(subscriber.isLatestOnly() ? "latest only" : "backlog " + stats.backlog());
                            // Beside a stuck callback, the latency of earlier messages would mislead.
                            stats.latency()
                                    .filter(_ -> !stats.isLagging())
                                    .ifPresent(times -> parts.add("latency " + Figures.time(times.median())));
                            stats.callbackTime()
                                    .ifPresent(times -> parts.add("callback " + Figures.time(times.median())
                                            + ", up to " + Figures.time(times.max())));
                        },
                        () -> recentLatency(subscriber).ifPresent(time -> parts.add("latency " + Figures.time(time))));
        if (subscriber.dropCount() > 0) {
            parts.add(subscriber.dropCount() + (subscriber.isLatestOnly() ? " skipped" : " dropped"));
        }
        return String.join(" · ", parts);
    }

    /** A subscriber repeats its last latency for ever. */
    private static Optional<Duration> recentLatency(TopicInfo subscriber) {
        return subscriber.latency().filter(_ -> subscriber.frequency() > 0).map(TopicInfo.Latency::latest);
    }
}
