package ecal.tests.services;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.service.Call;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.MethodSignature;
import ecal.api.service.Server;
import ecal.api.struct.EcalStruct;
import ecal.api.struct.Structs;
import ecal.tests.harness.NativeClient;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativeServer;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Requests and responses are checked and converted like the messages of a topic. */
class CallTypesTest extends ServiceFixture {
    private final AtomicInteger executed = new AtomicInteger();

    @EcalStruct
    record Whole(int motor, int percent) {}

    @EcalStruct
    record Real(int motor, float percent) {}

    @EcalStruct(extensible = true)
    record Older(int a) {}

    @EcalStruct(extensible = true)
    record Newer(int a, int b) {}

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void eachCallIsJudgedByItsOwnTypes(boolean inOneNode) {
        Ecal serving = nodes.start("server");
        serving.server(service)
                .method(echo("drive", WholeStruct.CODEC), this::count)
                .method(echo("grown", OlderStruct.CODEC), this::count)
                .method(echo("view", NewerStruct.VIEW), this::count);
        Client client =
                connected((inOneNode ? serving : nodes.start("client")).client(service, o -> o.parallelCalls(1)), 1);

        for (int round = 0; round < 2; round++) {
            assertThat(client.call(echo("drive", WholeStruct.CODEC), new Whole(1, 5))
                            .value())
                    .isEqualTo(new Whole(1, 5));
            assertThat(client.call(Method.of("drive", RealStruct.CODEC, Codec.bytes()), new Real(1, 5))
                            .error())
                    .contains("The server refuses", "'percent' (f32");
            assertThat(client.call(Method.of("drive", Codec.string(), Codec.bytes()), "stop now")
                            .error())
                    .contains("it announces 'utf-8:string'");
            assertThat(client.call(echo("grown", NewerStruct.CODEC), new Newer(1, 2))
                            .value())
                    .isEqualTo(new Newer(1, 0));
            assertThat(client.call(Method.bytes("drive"), new byte[8]).value()).hasSize(8);
            assertThat(client.call(Method.bytes("drive"), new byte[7]).error()).contains("it has 7 bytes");
        }
        assertThat(executed).hasValue(6);

        Method<Older, OlderView> view = Method.of("view", OlderStruct.CODEC, OlderStruct.VIEW);
        assertThat(List.of(client.call(view, new Older(1)), client.call(view, new Older(2))))
                .extracting(response -> response.value().a())
                .containsExactly(1, 2);
        assertThat(client.call(Method.of("drive", WholeStruct.CODEC, RealStruct.CODEC), new Whole(1, 5))
                        .error())
                .contains("'percent' (i32");
    }

    @Test
    void aConnectionCarriesMoreTypesThanItRemembers() {
        Server server = nodes.start("server").server(service);
        List<Method<String, String>> methods = IntStream.range(0, 40)
                .mapToObj(i ->
                        echo("m" + i, Codec.<String>of(DataType.of("T" + i, "text"), String::getBytes, String::new)))
                .toList();
        methods.forEach(method -> server.method(method, Call::request));
        Client client = connected(nodes.start("client").client(service, o -> o.parallelCalls(1)), 1);
        Random random = new Random(25);

        for (int i = 0; i < 300; i++) {
            Method<String, String> method = methods.get(random.nextInt(methods.size()));
            Method<String, String> other = methods.get(random.nextInt(methods.size()));
            assertThat(client.call(method, "x").value()).isEqualTo("x");
            assertThat(client.call(Method.of(method.name(), other.requestCodec(), Codec.bytes()), "x")
                            .isExecuted())
                    .isEqualTo(method == other);
        }
    }

    @Test
    void aMethodThatPassesBytesOnTakesOnlyTheTypeThatItAnnounces() {
        MethodSignature signature = echo("drive", WholeStruct.CODEC).signature();
        nodes.start("relay").server(service).method(Method.of(signature, Codec.bytes(), Codec.bytes()), this::count);
        Client client = connected(nodes.start("client").client(service), 1);
        DataType sameName =
                DataType.of("Whole", Structs.ENCODING, RealStruct.CODEC.type().descriptor());

        assertThat(client.call(echo("drive", WholeStruct.CODEC), new Whole(1, 5))
                        .value())
                .isEqualTo(new Whole(1, 5));
        assertThat(client.call(Method.of("drive", RealStruct.CODEC, Codec.bytes()), new Real(1, 5))
                        .error())
                .contains("refuses");
        assertThat(client.call(
                                Method.of(
                                        MethodSignature.of("drive", sameName, DataType.NONE),
                                        Codec.bytes(),
                                        Codec.bytes()),
                                new byte[8])
                        .error())
                .contains("another version");
        assertThat(executed).hasValue(1);
    }

    @Test
    @NeedsWheel
    void aNativeServerIsJudgedByWhatItAnnounces() {
        try (NativePeer peer = NativePeer.start(nodes.sandbox().withRefresh(Duration.ofMillis(25)));
                NativeServer _ = new NativeServer(peer, service, NewerStruct.CODEC.type())) {
            Ecal ecal = nodes.start("client");
            Client client = connected(ecal.client(service), 1);
            Nodes.until(() -> !client.call(Method.of("echo", RealStruct.CODEC, Codec.bytes()), new Real(1, 5))
                    .isExecuted());

            assertThat(client.call(Method.of("echo", RealStruct.CODEC, Codec.bytes()), new Real(1, 5))
                            .error())
                    .contains("the server's request");
            assertThat(client.call(Method.of("echo", OlderStruct.CODEC, Codec.bytes()), new Older(1))
                            .error())
                    .contains("only Java can convert");
            assertThat(client.call(Method.of("echo", NewerStruct.CODEC, RealStruct.CODEC), new Newer(1, 5))
                            .error())
                    .contains("the server's response");
            assertThat(client.call(Method.of("echo", NewerStruct.CODEC, OlderStruct.CODEC), new Newer(1, 5))
                            .value())
                    .isEqualTo(new Older(1));
        }
    }

    @Test
    @NeedsWheel
    void soIsANativeClient() {
        try (NativePeer peer = NativePeer.start(nodes.sandbox());
                NativeClient client = new NativeClient(peer, service, NewerStruct.CODEC.type())) {
            Server server = nodes.start("server")
                    .server(service)
                    .method(
                            Method.of("echo", OlderStruct.CODEC, Codec.bytes()),
                            call -> call.request().toString().getBytes());
            client.awaitServers(1);
            byte[] request = {1, 0, 0, 0, 5, 0, 0, 0};

            assertThat(client.call("echo", request, Nodes.WAIT).getFirst().text())
                    .isEqualTo("Older[a=1]");
            server.method(Method.of("echo", OlderStruct.CODEC, OlderStruct.CODEC), this::count);
            assertThat(client.call("echo", request, Nodes.WAIT).getFirst().error())
                    .contains("only Java can convert");
            server.method(echo("echo", RealStruct.CODEC), this::count);
            assertThat(client.call("echo", request, Nodes.WAIT).getFirst().error())
                    .contains("The server refuses");
            assertThat(executed).hasValue(0);
        }
    }

    @EcalStruct(extensible = true)
    record Padded(long id, int a) {}

    @EcalStruct(extensible = true)
    record Filled(long id, int a, int b) {}

    @Test
    @NeedsWheel
    void aNativeCallThatTwoVersionsReadDifferentlyFails() {
        try (NativePeer peer = NativePeer.start(nodes.sandbox().withRefresh(Duration.ofMillis(25)));
                NativeClient client = new NativeClient(peer, service, PaddedStruct.CODEC.type());
                NativeClient _ = new NativeClient(peer, service, FilledStruct.CODEC.type())) {
            nodes.start("server").server(service).method(echo("echo", FilledStruct.CODEC), this::count);
            client.awaitServers(1);
            byte[] request = new byte[16];
            request[12] = 0x55;

            Nodes.until(() ->
                    client.call("echo", request, Nodes.WAIT).getFirst().error().contains("another value in each"));
            assertThat(client.call("echo", new byte[16], Nodes.WAIT).getFirst().state())
                    .isEqualTo("EXECUTED");
        }
    }

    private static <T> Method<T, T> echo(String name, Codec<T> codec) {
        return Method.of(name, codec, codec);
    }

    private <T> T count(Call<T> call) {
        executed.incrementAndGet();
        return call.request();
    }
}
