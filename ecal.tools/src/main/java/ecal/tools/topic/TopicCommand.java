package ecal.tools.topic;

import ecal.api.core.DataType;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import ecal.tools.payload.Types;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

/** The group of commands on topics. */
@Command(
        name = "topic",
        description = "List, read, measure and publish topics.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {
            TopicList.class,
            TopicDetails.class,
            TopicSchema.class,
            TopicEcho.class,
            TopicRate.Hz.class,
            TopicRate.Bw.class,
            TopicRate.Delay.class,
            TopicPub.class
        })
public final class TopicCommand {
    TopicCommand() {}

    /** The publishers, then the subscribers. */
    static List<TopicInfo> ends(Snapshot system) {
        return Stream.concat(system.publishers().stream(), system.subscribers().stream())
                .toList();
    }

    /** The types that ends claim, the one with the largest descriptor first. */
    static List<DataType> types(List<TopicInfo> ends) {
        return ends.stream()
                .map(TopicInfo::type)
                .filter(Types::isConcrete)
                .distinct()
                .sorted(Comparator.comparingInt(DataType::descriptorSize).reversed())
                .toList();
    }
}
