package ecal.tools.topic;

import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.core.Stats;
import ecal.api.monitoring.TopicInfo;
import ecal.tools.cli.DataCommand;
import ecal.tools.cli.Figures;
import ecal.tools.cli.ListingCommand;
import ecal.tools.cli.Session;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Types;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "info",
        description = "Show the publishers and subscribers of a topic, and how far each is behind.",
        footer = "  ecal topic info person")
final class TopicDetails extends ListingCommand {
    @Parameters(paramLabel = "TOPIC", description = "The topic's name.")
    String topic = "";

    @Override
    protected void show(Session session) {
        List<TopicInfo> ends = session.require("topic", topic, TopicCommand::ends);
        for (TopicInfo end : ends) {
            if (json) {
                Terminal.printJson(describe(
                        end,
                        "topic",
                        topic,
                        "role",
                        word(end.kind()),
                        "type",
                        Types.describe(end.type()),
                        "layers",
                        words(end.layers()),
                        "active_layers",
                        words(end.activeLayers()),
                        "hz",
                        end.frequency(),
                        "messages",
                        end.messageCount(),
                        "size",
                        end.messageSize(),
                        "drops",
                        end.dropCount(),
                        "latency",
                        end.latency().map(Figures::json).orElse(null),
                        "stats",
                        end.stats().map(Figures::json).orElse(null),
                        "attributes",
                        new TreeMap<>(end.attributes())));
            } else {
                print(end);
            }
        }
    }

    private static void print(TopicInfo end) {
        DataType type = end.type();
        Terminal.print(word(end.kind()) + " " + end.unitName() + " (" + (end.isJava() ? "Java" : "native") + " process "
                + end.id().processId() + " on " + end.id().hostName() + ")");
        Terminal.print("  type        " + (type.isUnspecified() ? "none" : type));
        if (type.descriptorSize() > 0) {
            Terminal.print("  descriptor  " + type.descriptorSize() + " bytes, SHA-256 " + Types.descriptorHash(type));
        }
        Terminal.print("  layers      " + words(end.layers()) + ", active " + words(end.activeLayers()));
        Terminal.print(String.format(
                Locale.ROOT,
                "  messages    %d, %.1f Hz, the last of %d bytes, %d dropped",
                end.messageCount(),
                end.frequency(),
                end.messageSize(),
                end.stats().map(Stats::drops).orElse(end.dropCount())));
        end.stats()
                .ifPresentOrElse(stats -> print(stats, end), () -> end.latency().ifPresent(TopicDetails::print));
        end.attributes().forEach((name, value) -> Terminal.print("  attribute   " + name + " = " + value));
    }

    private static void print(Stats stats, TopicInfo end) {
        if (!stats.results().isEmpty()) {
            Terminal.print("  results     "
                    + stats.results().entrySet().stream()
                            .map(result -> result.getValue() + " " + result.getKey())
                            .collect(Collectors.joining(", ")));
        }
        Terminal.print("  backlog     "
                + (end.isLatestOnly() ? "none, as it takes only the latest message" : Figures.backlog(stats)));
        stats.latency().ifPresent(times -> Terminal.print("  latency     " + Figures.text(times)));
        stats.callbackTime().ifPresent(times -> Terminal.print("  callback    " + Figures.text(times)));
    }

    private static void print(TopicInfo.Latency latency) {
        Terminal.print("  latency     last " + Figures.time(latency.latest()) + "; since its start, mean "
                + Figures.time(latency.mean()) + ", longest " + Figures.time(latency.max()));
    }

    private static List<String> words(Set<Layer> layers) {
        return layers.stream().sorted().map(DataCommand::word).toList();
    }
}
