package ecal.tools.bridge;

import picocli.CommandLine.Command;

/** The group of commands that join systems. */
@Command(
        name = "bridge",
        description = "Join this system with others.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = MqttCommand.class)
public final class BridgeCommand {
    BridgeCommand() {}
}
