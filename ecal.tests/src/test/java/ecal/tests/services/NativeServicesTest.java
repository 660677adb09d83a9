package ecal.tests.services;

import static ecal.tests.harness.Nodes.WAIT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.service.CallState;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Response;
import ecal.api.service.Server;
import ecal.tests.harness.NativeClient;
import ecal.tests.harness.NativeClient.Answer;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativeServer;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Java and the wheel, each as server and as client. */
@NeedsWheel
class NativeServicesTest extends ServiceFixture {
    private NativePeer peer;
    private Ecal ecal;

    @BeforeEach
    void start() {
        peer = NativePeer.start(nodes.sandbox().withRefresh(Duration.ofMillis(25)));
        ecal = nodes.start("java node");
    }

    @AfterEach
    void stopPeer() {
        release.countDown();
        peer.close();
    }

    @Test
    void javaCallsANativeServer() {
        NativeServer server = new NativeServer(peer, service);
        Client client = connected(ecal.client(service), 1);
        Client serial = connected(ecal.client(service, o -> o.parallelCalls(1)), 1);

        assertThat(client.call(ECHO, "Grüße"))
                .extracting(Response::value, Response::returnValue, response ->
                        (long) response.server().processId())
                .containsExactly("Grüße", 7, peer.pid());
        assertThat(client.call(text("nope"), "").error()).contains("has no method named 'nope'");
        byte[] large = Pattern.of(LARGE, 2);
        assertThat(Pattern.crc32(client.call(RAW_ECHO, large).value())).isEqualTo(Pattern.crc32(large));

        assertThat(client.call(HOLD, "", SHORT).state()).isEqualTo(CallState.TIMED_OUT);
        assertThat(client.call(ECHO, "beside").value()).isEqualTo("beside");
        assertThat(serial.call(HOLD, "", SHORT).state()).isEqualTo(CallState.TIMED_OUT);
        server.release();
        assertThat(serial.call(ECHO, "behind").value()).isEqualTo("behind");
    }

    @Test
    void javaFollowsNativeServersThatComeAndGo() {
        Client client = ecal.client(service);
        try (NativeServer _ = new NativeServer(peer, service)) {
            assertThat(connected(client, 1).call(ECHO, "first").value()).isEqualTo("first");
        }
        Nodes.until(() -> client.servers().isEmpty());

        try (NativeServer _ = new NativeServer(peer, service);
                NativeServer _ = new NativeServer(peer, service)) {
            List<Response<String>> responses = connected(client, 2).callAll(ECHO, "both");
            assertThat(responses).extracting(Response::value).containsExactly("both", "both");
            assertThat(responses).extracting(Response::server).doesNotHaveDuplicates();
        }
    }

    @Test
    void aNativeClientCallsJava() {
        Server server = server(ecal).method(Method.bytes("broken"), _ -> {
            throw new IllegalStateException("out of order");
        });
        NativeClient client = new NativeClient(peer, service);
        client.awaitServers(1);

        assertThat(call(client, "echo", "Grüße"))
                .extracting(
                        Answer::state, Answer::text, Answer::returnValue, Answer::method, Answer::service, Answer::pid)
                .containsExactly(
                        "EXECUTED",
                        "Grüße",
                        7,
                        "echo",
                        service,
                        ProcessHandle.current().pid());
        assertThat(client.callWithPattern("echo", LARGE, 3).getFirst().crc32())
                .isEqualTo(Pattern.crc32(Pattern.of(LARGE, 3)));
        assertThat(call(client, "broken", ""))
                .extracting(Answer::state, Answer::error)
                .containsExactly("FAILED", "out of order");
        assertThat(nodes.nextProblem()).hasRootCauseMessage("out of order");
        assertThat(call(client, "nope", "").error()).contains("has no method named 'nope'");

        assertThat(client.call("hold", new byte[0], SHORT).getFirst().state()).isEqualTo("TIMEOUTED");
        release.countDown();
        assertThat(call(client, "echo", "next").text()).isEqualTo("next");

        try (NativeClient another = new NativeClient(peer, service)) {
            another.awaitServers(1);
            assertThat(server.clientCount()).isEqualTo(2);
        }
        Nodes.until(() -> server.clientCount() == 1);
    }

    @Test
    void aNativeClientFollowsJavaServersThatComeAndGo() {
        NativeClient client = new NativeClient(peer, service);
        try (Server _ = server(ecal)) {
            client.awaitServers(1);
            assertThat(call(client, "echo", "first").text()).isEqualTo("first");
        }
        client.awaitServers(0);

        ecal.server(service).method(ECHO, _ -> "one");
        ecal.server(service).method(ECHO, _ -> "two");
        client.awaitServers(2);
        assertThat(client.call("echo", new byte[0], WAIT))
                .extracting(Answer::text)
                .containsExactlyInAnyOrder("one", "two");
    }

    private static Answer call(NativeClient client, String method, String text) {
        return client.call(method, text.getBytes(UTF_8), WAIT).getFirst();
    }
}
