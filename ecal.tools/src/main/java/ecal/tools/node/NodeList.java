package ecal.tools.node;

import ecal.api.core.ProcessState;
import ecal.api.monitoring.ProcessInfo;
import ecal.api.monitoring.Snapshot;
import ecal.tools.cli.ListingCommand;
import ecal.tools.cli.Session;
import ecal.tools.cli.Table;
import picocli.CommandLine.Command;

@Command(name = "list", description = "List the nodes and their states.", footer = "  ecal node list")
final class NodeList extends ListingCommand {
    @Override
    protected void show(Session session) {
        Table table = table("UNIT", "HOST", "PID", "VERSION", "STATE", "INFO");
        for (ProcessInfo node : session.others(Snapshot::processes)) {
            ProcessState state = node.state();
            table.add(
                    describe(
                            node,
                            "version",
                            node.version(),
                            "state",
                            word(state.severity()),
                            "state_level",
                            state.level(),
                            "state_info",
                            state.info(),
                            "executable",
                            node.processName(),
                            "command_line",
                            node.commandLine(),
                            "config_file",
                            node.configurationFile()),
                    node.unitName(),
                    node.id().hostName(),
                    node.id().processId(),
                    node.version(),
                    word(state.severity()),
                    state.info());
        }
        table.print("found no nodes" + NOTHING);
    }
}
