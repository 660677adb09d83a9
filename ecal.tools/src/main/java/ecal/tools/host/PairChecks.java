package ecal.tools.host;

import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import ecal.api.struct.Structs;
import ecal.tools.cli.DataCommand;
import ecal.tools.cli.Figures;
import ecal.tools.cli.Session;
import ecal.tools.payload.Types;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Finds publishers and subscribers of one topic that cannot talk to each other. */
final class PairChecks {
    private PairChecks() {}

    static List<Finding> problems(Session session) {
        Map<String, List<TopicInfo>> subscribers =
                session.others(Snapshot::subscribers).stream().collect(Collectors.groupingBy(TopicInfo::name));
        return session.others(Snapshot::publishers).stream()
                .flatMap(publisher -> subscribers.getOrDefault(publisher.name(), List.of()).stream()
                        .flatMap(subscriber -> problem(publisher, subscriber).stream()))
                .distinct()
                .toList();
    }

    private static Optional<Finding> problem(TopicInfo publisher, TopicInfo subscriber) {
        String pair =
                "'" + publisher.name() + "' from " + Figures.who(publisher) + " to " + Figures.who(subscriber) + ": ";
        DataType sent = publisher.type();
        DataType expected = subscriber.type();
        Optional<String> refusal =
                Types.hasLayout(sent) && Types.hasLayout(expected) ? Structs.refusal(expected, sent) : Optional.empty();
        if (refusal.isPresent()) {
            return Optional.of(Finding.error(
                    "types",
                    pair + "the subscriber refuses " + sent + ": " + refusal.get(),
                    "build both ends from the same record, or make it extensible and only append to it"));
        }
        if (!Types.agree(sent, expected)) {
            return Optional.of(Finding.error(
                    "types",
                    pair + sent + " is sent, but " + expected + " expected",
                    "use one type at both ends, or two topics"));
        }
        if (publisher.layerTo(subscriber).isEmpty() && !shareLayer(publisher, subscriber)) {
            return Optional.of(Finding.error(
                    "layers",
                    pair + "no common layer; the subscriber takes "
                            + subscriber.layers().stream()
                                    .sorted()
                                    .map(DataCommand::word)
                                    .toList(),
                    "enable one layer in both publisher.layer and subscriber.layer; between hosts, udp or tcp"));
        }
        if (!(publisher.isJava() && subscriber.isJava())
                && publisher.messageCount() > 0
                && publisher.frequency() > 0
                && subscriber.messageCount() == 0) {
            return Optional.of(
                    Finding.warning(
                            "layers",
                            pair + "messages are sent, but none has arrived",
                            "unless the subscriber has only just started, read both ends' logs: eCAL 5 lists layers that are off, and its groups may differ"));
        }
        return Optional.empty();
    }

    private static boolean shareLayer(TopicInfo publisher, TopicInfo subscriber) {
        boolean sameMemory = publisher.shmTransportDomain().equals(subscriber.shmTransportDomain())
                || publisher.id().hostName().equals(subscriber.id().hostName());
        return publisher.layers().stream()
                .filter(subscriber.layers()::contains)
                .anyMatch(
                        layer -> layer == Layer.UDP || layer == Layer.TCP || (sameMemory && layer != Layer.IN_PROCESS));
    }
}
