package ecal.tools.service;

import ecal.api.monitoring.ServiceInfo;
import ecal.api.monitoring.Snapshot;
import ecal.tools.cli.ListingCommand;
import ecal.tools.cli.Session;
import ecal.tools.cli.Table;
import ecal.tools.payload.Json;
import ecal.tools.payload.Types;
import java.util.List;
import picocli.CommandLine.Command;

@Command(name = "list", description = "List the servers and their methods.", footer = "  ecal service list")
final class ServiceList extends ListingCommand {
    @Override
    protected void show(Session session) {
        Table table = table("SERVICE", "UNIT", "HOST", "PID", "METHODS");
        for (ServiceInfo server : session.others(Snapshot::servers)) {
            List<?> methods = server.methods().stream()
                    .map(method -> Json.object(
                            "name",
                            method.name(),
                            "request",
                            Types.describe(method.requestType()),
                            "response",
                            Types.describe(method.responseType()),
                            "calls",
                            method.callCount()))
                    .toList();
            table.add(
                    describe(server, "service", server.name(), "methods", methods),
                    server.name(),
                    server.unitName(),
                    server.id().hostName(),
                    server.id().processId(),
                    server.methods().stream()
                            .map(method ->
                                    method.name() + "(" + method.requestType().name() + ")")
                            .toList());
        }
        table.print("found no servers" + NOTHING);
    }
}
