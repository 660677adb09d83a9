package ecal.tools.topic;

import ecal.api.core.DataType;
import ecal.api.monitoring.TopicInfo;
import ecal.tools.cli.SchemaCommand;
import ecal.tools.cli.Session;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Json;
import ecal.tools.payload.Types;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "schema",
        description = "Show the .proto or struct of a topic, and a template for 'pub'.",
        footer = {"  ecal topic schema person", "  ecal topic pub person \"$(ecal topic schema person --template)\""})
final class TopicSchema extends SchemaCommand {
    @Parameters(paramLabel = "TOPIC", description = "The topic's name.")
    String topic = "";

    @Override
    protected void show(Session session) {
        List<TopicInfo> ends = session.require("topic", topic, TopicCommand::ends);
        List<DataType> announced = TopicCommand.types(ends);
        // An end may withhold the descriptor that another has.
        List<DataType> types = announced.isEmpty()
                ? List.of(DataType.NONE)
                : announced.stream()
                        .filter(type -> type.descriptorSize() > 0
                                || type.equals(announced.getFirst())
                                || !Types.agree(type, announced.getFirst()))
                        .toList();
        if (types.size() > 1) {
            Terminal.note("the ends of this topic announce " + types.size() + " types; see 'ecal topic info'");
        }
        for (DataType type : templateOnly ? types.subList(0, 1) : types) {
            if (json) {
                Map<String, @Nullable Object> line = Json.object("topic", topic);
                line.putAll(describe(type));
                Terminal.printJson(line);
            } else {
                if (!templateOnly) {
                    printDefinition("The type", type);
                }
                printTemplate("ecal topic pub", type);
            }
        }
    }
}
