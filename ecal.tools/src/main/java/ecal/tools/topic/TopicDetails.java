package ecal.tools.topic;

import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.monitoring.TopicInfo;
import ecal.tools.cli.DataCommand;
import ecal.tools.cli.ListingCommand;
import ecal.tools.cli.Session;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Types;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "info",
        description = "Show the publishers and subscribers of a topic.",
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
                end.dropCount()));
        end.attributes().forEach((name, value) -> Terminal.print("  attribute   " + name + " = " + value));
    }

    private static List<String> words(Set<Layer> layers) {
        return layers.stream().sorted().map(DataCommand::word).toList();
    }
}
