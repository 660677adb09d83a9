package ecal.tools.host;

import ecal.api.core.Stats;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import ecal.tools.cli.Figures;
import ecal.tools.cli.Lag;
import ecal.tools.cli.Names;
import ecal.tools.cli.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Finds subscribers that lag, lose messages, or wait under a mistaken name. */
final class SubscriberChecks {

    private SubscriberChecks() {}

    static List<Finding> problems(Session session) {
        Map<String, List<TopicInfo>> publishers = session.others(Snapshot::publishers).stream()
                .collect(Collectors.groupingBy(TopicInfo::name, TreeMap::new, Collectors.toList()));
        List<Finding> findings = new ArrayList<>();
        List<TopicInfo> subscribers = session.others(Snapshot::subscribers);
        for (TopicInfo subscriber : subscribers) {
            String who = "the subscriber of '" + subscriber.name() + "' in " + Figures.who(subscriber);
            List<TopicInfo> sources = publishers.getOrDefault(subscriber.name(), List.of());
            lag(subscriber, sources, who).ifPresent(findings::add);
            drops(subscriber, who).ifPresent(findings::add);
            if (sources.isEmpty()) {
                likeName(subscriber, publishers.keySet(), who).ifPresent(findings::add);
            }
        }
        publishers.forEach((topic, sources) -> {
            if (sources.stream().anyMatch(source -> unheardLag(source).isPresent())
                    && subscribers.stream()
                            .noneMatch(subscriber -> subscriber.name().equals(topic)
                                    && Lag.of(subscriber, sources).isLagging())) {
                sources.forEach(publisher -> unheardLag(publisher).ifPresent(findings::add));
            }
        });
        return findings.stream().distinct().toList();
    }

    private static Optional<Finding> lag(TopicInfo subscriber, List<TopicInfo> publishers, String who) {
        if (subscriber.stats().isPresent()) {
            return subscriber
                    .stats()
                    .filter(Stats::isLagging)
                    .map(
                            stats -> Finding.warning(
                                    "lag",
                                    who + " has a backlog of " + Figures.backlog(stats)
                                            + stats.callbackTime()
                                                    .filter(_ -> subscriber.frequency() > 0)
                                                    .map(time -> "; a message takes it " + Figures.time(time.median())
                                                            + " as a rule and up to " + Figures.time(time.max()))
                                                    .orElse("; it has handled no message lately"),
                                    "make its callback and others of its dispatcher faster, poll more often, or set latestOnly if only the newest message matters"));
        }

        return Optional.of(Lag.of(subscriber, publishers))
                .filter(Lag::isLagging)
                .map(lag -> Finding.warning(
                        "lag",
                        who + " got its last message " + lag.text(),
                        "unless the publisher sets the send time itself, make the callback faster"));
    }

    private static Optional<Finding> unheardLag(TopicInfo publisher) {
        return publisher
                .stats()
                .filter(Stats::isLagging)
                .map(stats -> Finding.warning(
                        "lag",
                        "a subscriber of '" + publisher.name() + "' from " + Figures.who(publisher)
                                + " does not answer, and has a backlog of " + Figures.backlog(stats),
                        "look for a process that is stopped, or stands at a breakpoint"));
    }

    private static Optional<Finding> drops(TopicInfo subscriber, String who) {
        return subscriber.dropCount() > 0 && !subscriber.isLatestOnly()
                ? Optional.of(Finding.warning(
                        "drops",
                        who + " has lost " + subscriber.dropCount() + " messages since its start, and got "
                                + subscriber.messageCount(),
                        "make it faster, or the publisher reliable; over udp, pace large messages or use tcp"))
                : Optional.empty();
    }

    private static Optional<Finding> likeName(TopicInfo subscriber, Set<String> published, String who) {
        String alike = published.stream()
                .filter(name -> Names.areAlike(name, subscriber.name()))
                .limit(3)
                .map(name -> "'" + name + "'")
                .collect(Collectors.joining(", "));
        return alike.isEmpty()
                ? Optional.empty()
                : Optional.of(Finding.warning(
                        "names",
                        who + " has no publisher, but there is one of " + alike,
                        "if that is meant, use the same name at both ends, or map one to the other with java.remap"));
    }
}
