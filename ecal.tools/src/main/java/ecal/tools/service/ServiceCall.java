package ecal.tools.service;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.monitoring.ServiceInfo;
import ecal.api.monitoring.Snapshot;
import ecal.api.service.CallState;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.MethodSignature;
import ecal.api.service.Response;
import ecal.api.service.ServerInstance;
import ecal.tools.cli.Content;
import ecal.tools.cli.DataCommand;
import ecal.tools.cli.Display;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Names;
import ecal.tools.cli.Seconds;
import ecal.tools.cli.Session;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Decoded;
import ecal.tools.payload.Json;
import ecal.tools.payload.Types;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "call",
        description = "Call a method of one server, and print the response.",
        footer = {
            "  ecal service call MathService Add '{\"inp1\": 1, \"inp2\": 2}'",
            "  ecal service call mirror echo hello --text"
        })
final class ServiceCall extends DataCommand {
    @Parameters(index = "0", paramLabel = "SERVICE", description = "The service's name.")
    String service = "";

    @Parameters(index = "1", paramLabel = "METHOD", description = "The method's name.")
    String method = "";

    @Parameters(
            index = "2",
            arity = "0..1",
            paramLabel = "REQUEST",
            description = "JSON for a typed method, or else text.")
    @Nullable
    String request;

    @Mixin
    Content content = new Content();

    @Mixin
    Display display = new Display();

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "How long to wait for a server, and again for its response.")
    @Nullable
    Duration timeout;

    private record Offer(EntityId server, ServiceInfo.MethodInfo method) {}

    @Override
    public void run() {
        Function<DataType, byte[]> encoder = content.load(request);
        try (Session session = join()) {
            session.await(
                    timeout == null ? session.discoveryTime() : timeout,
                    () -> offer(session.named(service, Snapshot::servers)).isPresent());
            List<ServiceInfo> servers = session.require("service", service, Snapshot::servers);
            Offer offer = offer(servers).orElseThrow(() -> missingMethod(servers));
            MethodSignature signature = Types.signature(service, offer.method());
            byte[] payload = encoder.apply(signature.requestType());
            Client client = session.ecal().client(service);
            Duration limit = timeout == null ? client.options().callTimeout() : timeout;
            session.await(limit, () -> instance(client, offer).isPresent());
            var call = instance(client, offer)
                    .orElseThrow(() -> new Failure(Failure.TIMED_OUT, "cannot connect to the server " + offer.server()))
                    .callAsync(Method.bytes(method), payload, limit);
            session.await(limit, call::isDone);
            print(call.join(), signature.responseType());
        }
    }

    private static Stream<Offer> offers(List<ServiceInfo> servers) {
        return servers.stream()
                .flatMap(server -> server.methods().stream().map(offered -> new Offer(server.id(), offered)));
    }

    private Optional<Offer> offer(List<ServiceInfo> servers) {
        return offers(servers)
                .filter(offer -> offer.method().name().equals(method))
                .findFirst();
    }

    private static Optional<ServerInstance> instance(Client client, Offer offer) {
        return client.servers().stream()
                .filter(server -> server.id().equals(offer.server()) && server.isConnected())
                .findFirst();
    }

    private Failure missingMethod(List<ServiceInfo> servers) {
        Stream<String> known = offers(servers).map(offer -> offer.method().name());
        return new Failure(Failure.NOT_FOUND, Names.missing("method", method, known));
    }

    private void print(Response<byte[]> response, DataType type) {
        if (!response.isExecuted()) {
            throw new Failure(
                    response.state() == CallState.TIMED_OUT ? Failure.TIMED_OUT : Failure.FAILED, response.error());
        }
        Decoded decoded = display.decode(type, MemorySegment.ofArray(response.value()), json);
        if (json) {
            Display.printJson(
                    Json.object(
                            "service",
                            service,
                            "method",
                            method,
                            "server",
                            describe(response.server()),
                            "return_value",
                            response.returnValue(),
                            "size",
                            response.value().length),
                    decoded);
            return;
        }
        display.print("", decoded);
        if (response.returnValue() != 0) {
            Terminal.note("the return value is " + response.returnValue());
        }
    }
}
