package ecal.tools.metrics;

import ecal.api.core.ProcessState.Severity;
import ecal.api.core.Stats;
import ecal.api.monitoring.EntityInfo;
import ecal.api.monitoring.ProcessInfo;
import ecal.api.monitoring.ServiceInfo;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import ecal.api.pubsub.SendResult;
import ecal.api.service.CallState;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.prometheus.metrics.model.snapshots.Quantiles;
import io.prometheus.metrics.model.snapshots.SummarySnapshot.SummaryDataPointSnapshot;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;

/** Names the figures of a snapshot. What an entity does not announce has no series. */
final class SystemMetrics {
    private final Families families = new Families();

    private SystemMetrics() {}

    static MetricSnapshots of(Snapshot system, Predicate<EntityInfo> shown) {
        SystemMetrics metrics = new SystemMetrics();
        metrics.families.gauge(
                "ecal_snapshot_complete",
                "1 if every node and endpoint that has been heard of is listed.",
                Labels.EMPTY,
                system.isComplete() ? 1 : 0);
        system.processes().stream().filter(shown).forEach(metrics::node);
        system.publishers().stream().filter(shown).forEach(metrics::publisher);
        system.subscribers().stream().filter(shown).forEach(metrics::subscriber);
        system.servers().stream().filter(shown).forEach(metrics::service);
        system.clients().stream().filter(shown).forEach(metrics::service);
        return metrics.families.build();
    }

    private void node(ProcessInfo node) {
        Labels labels = identity(node);
        families.gauge(
                "ecal_node_info",
                "1 for each running node.",
                labels.add("version", node.version()).add("implementation", node.isJava() ? "java" : "native"),
                1);
        Severity reported = node.state().severity();
        if (reported != Severity.UNKNOWN) {
            for (Severity state : EnumSet.complementOf(EnumSet.of(Severity.UNKNOWN))) {
                families.gauge(
                        "ecal_node_state",
                        "1 for the state that the node reports, and 0 for the others.",
                        labels.add("state", word(state)),
                        state == reported ? 1 : 0);
            }
        }
    }

    private void publisher(TopicInfo publisher) {
        Labels labels = topic(publisher);
        families.gauge(
                "ecal_publisher_subscribers",
                "Subscribers that it knows.",
                labels,
                (double) publisher.localConnections() + publisher.externalConnections());
        publisher.stats().ifPresent(stats -> results(publisher, labels, stats, SendResult.values()));
    }

    private void subscriber(TopicInfo subscriber) {
        Labels labels = topic(subscriber);
        families.counter("ecal_subscriber_drops", "Messages that it has lost.", labels, subscriber.dropCount());
        var latency = summary(labels, subscriber.stats().flatMap(Stats::latency));
        subscriber.latency().ifPresent(all -> latency.count(all.count()).sum(seconds(all.mean()) * all.count()));
        families.summary("ecal_subscriber_latency_seconds", "From the send time to delivery.", latency.build());
    }

    /** Adds what publishers and subscribers have in common, and returns the labels. */
    private Labels topic(TopicInfo endpoint) {
        Labels labels = identity(endpoint).add("topic", endpoint.name());
        families.counter(
                name(endpoint, "messages"), "Calls of send, or messages delivered.", labels, endpoint.messageCount());
        families.gauge(name(endpoint, "frequency_hertz"), "Messages per second, lately.", labels, endpoint.frequency());
        if (endpoint.messageCount() > 0) {
            families.gauge(name(endpoint, "message_size_bytes"), "Size of the last message.", labels, (double)
                    endpoint.messageSize());
        }
        endpoint.stats().ifPresent(stats -> stats(endpoint, labels, stats));
        return labels;
    }

    private void service(ServiceInfo endpoint) {
        Labels labels = identity(endpoint).add("service", endpoint.name());
        for (ServiceInfo.MethodInfo method : endpoint.methods()) {
            families.counter(
                    name(endpoint, "calls"),
                    "Calls of a method.",
                    labels.add("method", method.name()),
                    method.callCount());
        }
        endpoint.stats().ifPresent(stats -> {
            stats(endpoint, labels, stats);
            results(endpoint, labels, stats, CallState.values());
            families.summary(
                    name(endpoint, "latency_seconds"),
                    "From a call to its answer.",
                    summary(labels, stats.latency()).build());
        });
    }

    private void stats(EntityInfo endpoint, Labels labels, Stats stats) {
        families.counter(name(endpoint, "bytes"), "Bytes of messages or requests.", labels, stats.bytes());
        families.gauge(name(endpoint, "backlog"), "Messages or calls that wait.", labels, (double) stats.backlog());
        families.gauge(
                name(endpoint, "backlog_age_seconds"),
                "How long the oldest of the backlog has waited.",
                labels,
                seconds(stats.backlogAge()));
        families.summary(
                name(endpoint, "callback_seconds"),
                "The program's time for a message or call.",
                summary(labels, stats.callbackTime()).build());
    }

    /** With those that have not happened, because {@code increase()} overlooks a series that starts at 1. */
    private void results(EntityInfo endpoint, Labels labels, Stats stats, Enum<?>[] results) {
        for (Enum<?> result : results) {
            families.counter(
                    name(endpoint, "results"),
                    "Sends or calls, by how they ended.",
                    labels.add("result", word(result)),
                    stats.count(result));
        }
    }

    private static SummaryDataPointSnapshot.Builder summary(Labels labels, Optional<Stats.Percentiles> times) {
        return SummaryDataPointSnapshot.builder()
                .labels(labels)
                .quantiles(times.map(time -> Quantiles.builder()
                                .quantile(0.5, seconds(time.median()))
                                .quantile(0.9, seconds(time.p90()))
                                .quantile(0.99, seconds(time.p99()))
                                .quantile(1, seconds(time.max()))
                                .build())
                        .orElse(Quantiles.EMPTY));
    }

    /** Only the id tells two endpoints of one node and topic apart. */
    private static Labels identity(EntityInfo entity) {
        return Labels.of(
                "host", entity.id().hostName(),
                "pid", Integer.toString(entity.id().processId()),
                "unit", entity.unitName(),
                "id", Long.toUnsignedString(entity.id().number()));
    }

    private static String name(EntityInfo endpoint, String figure) {
        return "ecal_" + word(endpoint.kind()) + "_" + figure;
    }

    private static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    private static double seconds(Duration time) {
        return time.toSeconds() + time.toNanosPart() / 1e9;
    }
}
