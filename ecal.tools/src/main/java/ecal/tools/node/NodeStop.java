package ecal.tools.node;

import ecal.api.monitoring.ProcessInfo;
import ecal.api.monitoring.Snapshot;
import ecal.tools.cli.Failure;
import ecal.tools.cli.ListingCommand;
import ecal.tools.cli.Names;
import ecal.tools.cli.Session;
import ecal.tools.cli.Table;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "stop",
        description = "Ask processes of this host to shut down. Leaving is up to them.",
        footer = {"  ecal node stop camera", "  ecal node stop --pid 4711"})
final class NodeStop extends ListingCommand {
    @Parameters(paramLabel = "UNIT", description = "The unit name; every process that has it is asked.")
    String target = "";

    @Option(names = "--pid", description = "UNIT is a process id.")
    boolean byId;

    @Override
    protected void show(Session session) {
        List<ProcessInfo> known = session.others(Snapshot::processes);
        List<ProcessInfo> named =
                known.stream().filter(node -> key(node).equals(target)).toList();
        if (named.isEmpty()) {
            throw new Failure(
                    Failure.NOT_FOUND,
                    Names.missing("node", target, known.stream().map(this::key)));
        }
        Table table = table("UNIT", "HOST", "PID", "ASKED");
        boolean all = true;
        for (ProcessInfo node : named) {
            boolean asked = session.isOnThisHost(node)
                    && session.ecal().monitoring().requestShutdown(node.id().processId());
            table.add(
                    describe(node, "asked", asked),
                    node.unitName(),
                    node.id().hostName(),
                    node.id().processId(),
                    asked ? "yes" : "no");
            all &= asked;
        }
        table.print("");
        if (!all) {
            throw new Failure(Failure.FAILED, "a request reaches only processes of this host that listen for it");
        }
    }

    private String key(ProcessInfo node) {
        return byId ? Integer.toString(node.id().processId()) : node.unitName();
    }
}
