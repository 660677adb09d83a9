package ecal.tools.topic;

import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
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
            TopicEcho.class,
            TopicRate.Hz.class,
            TopicRate.Bw.class,
            TopicPub.class
        })
public final class TopicCommand {
    TopicCommand() {}

    /** The publishers, then the subscribers. */
    static List<TopicInfo> ends(Snapshot system) {
        return Stream.concat(system.publishers().stream(), system.subscribers().stream())
                .toList();
    }
}
