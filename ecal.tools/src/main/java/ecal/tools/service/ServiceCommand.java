package ecal.tools.service;

import picocli.CommandLine.Command;

/** The group of commands on services. */
@Command(
        name = "service",
        description = "List and call services.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {ServiceList.class, ServiceSchema.class, ServiceCall.class})
public final class ServiceCommand {
    ServiceCommand() {}
}
