package ecal.tools.service;

import ecal.api.monitoring.ServiceInfo;
import ecal.api.monitoring.Snapshot;
import ecal.api.service.MethodSignature;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Names;
import ecal.tools.cli.SchemaCommand;
import ecal.tools.cli.Session;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Json;
import ecal.tools.payload.Types;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "schema",
        description = "Show the .proto or struct of a service's requests and responses, and a template for 'call'.",
        footer = {"  ecal service schema MathService", "  ecal service schema MathService Add --template"})
final class ServiceSchema extends SchemaCommand {
    /** The method by which bridges know each other's servers. */
    private static final String BRIDGE_MARK = "mqtt.site";

    @Parameters(index = "0", paramLabel = "SERVICE", description = "The service's name.")
    String service = "";

    @Parameters(index = "1", arity = "0..1", paramLabel = "METHOD", description = "By default all.")
    @Nullable
    String method;

    @Override
    protected void show(Session session) {
        List<ServiceInfo> servers = session.require("service", service, Snapshot::servers);
        Map<String, ServiceInfo.MethodInfo> methods = new TreeMap<>();
        servers.forEach(server -> server.methods().forEach(offered -> methods.putIfAbsent(offered.name(), offered)));
        methods.remove(BRIDGE_MARK);
        if (method != null && !methods.containsKey(method)) {
            throw new Failure(Failure.NOT_FOUND, Names.missing("method", method, methods.keySet().stream()));
        }
        methods.keySet().removeIf(name -> method != null && !name.equals(method));
        if (templateOnly && methods.size() != 1) {
            throw new Failure(Failure.USAGE, "--template needs one method, of " + methods.keySet());
        }
        methods.values().forEach(offered -> print(Types.signature(service, offered)));
    }

    private void print(MethodSignature offered) {
        if (json) {
            Terminal.printJson(Json.object(
                    "service",
                    service,
                    "method",
                    offered.name(),
                    "request",
                    describe(offered.requestType()),
                    "response",
                    describe(offered.responseType())));
            return;
        }
        if (!templateOnly) {
            printDefinition("The request of " + offered.name(), offered.requestType());
            printDefinition("The response of " + offered.name(), offered.responseType());
        }
        printTemplate("ecal service call " + service + " " + offered.name(), offered.requestType());
    }
}
