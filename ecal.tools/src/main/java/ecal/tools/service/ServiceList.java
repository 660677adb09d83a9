package ecal.tools.service;

import ecal.api.monitoring.ServiceInfo;
import ecal.api.monitoring.Snapshot;
import ecal.api.service.MethodSignature;
import ecal.tools.cli.Figures;
import ecal.tools.cli.ListingCommand;
import ecal.tools.cli.Session;
import ecal.tools.cli.Table;
import ecal.tools.payload.Json;
import ecal.tools.payload.Types;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;

@Command(name = "list", description = "List the servers and their methods.", footer = "  ecal service list")
final class ServiceList extends ListingCommand {
    @Override
    protected void show(Session session) {
        Table table = table("SERVICE", "UNIT", "HOST", "PID", "METHODS");
        for (ServiceInfo server : session.others(Snapshot::servers)) {
            List<Object> methods = new ArrayList<>();
            List<String> labels = new ArrayList<>();
            for (ServiceInfo.MethodInfo offered : server.methods()) {
                MethodSignature method = Types.signature(server.name(), offered);
                methods.add(Json.object(
                        "name",
                        method.name(),
                        "request",
                        Types.describe(method.requestType()),
                        "response",
                        Types.describe(method.responseType()),
                        "calls",
                        offered.callCount()));
                labels.add(method.name() + "(" + method.requestType().name() + ")");
            }
            table.add(
                    describe(
                            server,
                            "service",
                            server.name(),
                            "stats",
                            server.stats().map(Figures::json).orElse(null),
                            "methods",
                            methods),
                    server.name(),
                    server.unitName(),
                    server.id().hostName(),
                    server.id().processId(),
                    labels);
        }
        table.print("found no servers" + NOTHING);
    }
}
