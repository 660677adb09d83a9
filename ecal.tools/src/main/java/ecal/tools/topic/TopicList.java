package ecal.tools.topic;

import ecal.api.core.DataType;
import ecal.api.monitoring.EntityInfo;
import ecal.api.monitoring.TopicInfo;
import ecal.tools.cli.ListingCommand;
import ecal.tools.cli.Session;
import ecal.tools.cli.Table;
import ecal.tools.payload.Json;
import ecal.tools.payload.Types;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

@Command(
        name = "list",
        description = "List the topics.",
        footer = {"  ecal topic list", "  ecal topic list --json | jq -r .topic"})
final class TopicList extends ListingCommand {
    @Override
    protected void show(Session session) {
        Table table = table("TOPIC", "TYPE", "PUBLISHERS", "SUBSCRIBERS", "HZ");
        Map<String, List<TopicInfo>> topics = session.others(TopicCommand::ends).stream()
                .collect(Collectors.groupingBy(TopicInfo::name, TreeMap::new, Collectors.toList()));
        topics.forEach((topic, ends) -> {
            List<TopicInfo> publishers = ends.stream()
                    .filter(end -> end.kind() == EntityInfo.Kind.PUBLISHER)
                    .toList();
            int subscribers = ends.size() - publishers.size();
            List<DataType> types = ends.stream()
                    .map(TopicInfo::type)
                    .filter(Types::isConcrete)
                    .distinct()
                    .toList();
            double hz = publishers.stream().mapToDouble(TopicInfo::frequency).sum();
            table.add(
                    Json.object(
                            "topic",
                            topic,
                            "types",
                            types.stream().map(Types::describe).toList(),
                            "publishers",
                            publishers.size(),
                            "subscribers",
                            subscribers,
                            "hz",
                            hz),
                    topic,
                    types.stream().map(DataType::toString).distinct().toList(),
                    publishers.size(),
                    subscribers,
                    String.format(Locale.ROOT, "%.1f", hz));
        });
        table.print("found no topics" + NOTHING);
    }
}
