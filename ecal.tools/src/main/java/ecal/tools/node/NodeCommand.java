package ecal.tools.node;

import picocli.CommandLine.Command;

/** The group of commands on nodes. */
@Command(
        name = "node",
        description = "List and stop nodes.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {NodeList.class, NodeStop.class})
public final class NodeCommand {
    NodeCommand() {}
}
