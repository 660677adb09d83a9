package ecal.tests.ecal5;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Response;
import ecal.api.service.Server;
import ecal.api.service.ServiceEvent;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import ecal.tools.EcalCommand;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Version 0 of the service protocol, the only one of eCAL 5.12. */
class BareProtocolTest {
    private static final Method<byte[], byte[]> ECHO = Method.of("echo", Codec.bytes(), Codec.bytes());
    private static final String HEADER = "0a061a046563686f";

    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Ecal ecal = nodes.start("java", Replay.IN_HOST_GROUP);

    @Test
    void aServerAnswersRequestsInPiecesInARowAndWithoutPayload() throws Exception {
        Server server = echoServer();
        try (Socket client = new Socket(InetAddress.getLoopbackAddress(), barePort())) {
            Nodes.until(() -> server.clientCount() == 1);
            write(client, HEADER + "1203" + "68");
            write(client, "6921" + HEADER + HEADER + "120178");

            for (String payload : List.of("hi!", "", "x")) {
                byte[] frame = client.getInputStream().readNBytes(16);
                assertThat(Arrays.copyOfRange(frame, 4, 16)).containsOnly(0);
                UnknownFieldSet response = UnknownFieldSet.parseFrom(client.getInputStream()
                        .readNBytes(ByteBuffer.wrap(frame).getInt()));
                assertThat(response.getField(2)
                                .getLengthDelimitedList()
                                .getFirst()
                                .toStringUtf8())
                        .isEqualTo(payload);
                assertThat(response.getField(3).getVarintList()).containsExactly(7L);
            }
            write(client, "ff");
            assertThat(client.getInputStream().read()).isEqualTo(-1);
            assertThat(nodes.nextProblem()).hasMessageContaining("no request in version 0");
        }
    }

    @Test
    void aClientCallsAJavaServerThatIsAnnouncedLikeEcal5() throws Exception {
        echoServer();
        try (Replay _ = recordedServerOn(barePort())) {
            Client client = ecal.client("demo.Mover");
            assertThat(client.awaitServers(1, Nodes.WAIT)).isTrue();
            for (int size : new int[] {0, 2, 3_000_000, 5}) {
                Response<byte[]> response = client.call(ECHO, Pattern.of(size, 1));
                assertThat(response.value()).isEqualTo(Pattern.of(size, 1));
                assertThat(response.returnValue()).isEqualTo(7);
            }
        }
    }

    @Test
    void aLargeRequestThatFailsCostsItsConnection() throws Exception {
        Server server = echoServer();
        List<ServiceEvent> events = new CopyOnWriteArrayList<>();
        server.onEvent(events::add);
        try (Replay _ = recordedServerOn(barePort())) {
            Client client = ecal.client("demo.Mover");
            assertThat(client.awaitServers(1, Nodes.WAIT)).isTrue();
            assertThat(client.call(Method.of("other", Codec.bytes(), Codec.bytes()), new byte[5000])
                            .error())
                    .contains("reaches it in pieces");
            assertThat(client.call(ECHO, new byte[] {1}).value()).containsExactly(1);
            Nodes.until(() -> events.stream().anyMatch(event -> event.kind() == ServiceEvent.Kind.DISCONNECTED));
        }
    }

    @Test
    void theCommandCallsARecordedProtobufServerWithJson() throws Exception {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Replay _ = recordedServerOn(server.getLocalPort());
                Child command = Jvm.testClass(EcalCommand.class)
                        .in(nodes.sandbox().with("registration.shm_transport_domain", "host-a"))
                        .start("service", "call", "demo.Mover", "Move", "{\"x\":5}", "--timeout", "20");
                Socket connection = server.accept()) {
            assertThat(connection.getInputStream().readNBytes(12)).asHexString().isEqualTo("120208050A061A044D6F7665");
            connection.getOutputStream().write(Replay.recorded("response"));

            assertThat(command.awaitExit()).as("%s", command).isZero();
            assertThat(command.lines()).containsExactly("{\"x\":6,\"name\":\"\"}");
        }
    }

    private Server echoServer() {
        return ecal.server(nodes.sandbox().topic("echo")).method(ECHO, call -> {
            call.setReturnValue(7);
            return call.request();
        });
    }

    /** Field 7 of the node's one server, as a client of eCAL 5.12 finds it. */
    private int barePort() throws Exception {
        Nodes.until(() -> !ecal.monitoring().snapshot().servers().isEmpty());
        byte[] sample =
                ecal.monitoring().snapshot().servers().getFirst().registration().orElseThrow();
        ByteString service = UnknownFieldSet.parseFrom(sample)
                .getField(4)
                .getLengthDelimitedList()
                .getFirst();
        return UnknownFieldSet.parseFrom(service)
                .getField(7)
                .getVarintList()
                .getFirst()
                .intValue();
    }

    /** Every ephemeral port takes three bytes, as the recorded one does. */
    private Replay recordedServerOn(int port) {
        byte[] registration = Replay.recorded("server");
        int at = Replay.indexOf(registration, "demo.Mover8".getBytes(StandardCharsets.US_ASCII)) + 11;
        ByteBuffer.wrap(registration, at, 3)
                .put((byte) (port | 0x80))
                .put((byte) (port >> 7 | 0x80))
                .put((byte) (port >> 14));
        return new Replay(nodes.sandbox().registrationPort(), () -> registration);
    }

    private static void write(Socket socket, String hex) throws IOException {
        socket.getOutputStream().write(HexFormat.of().parseHex(hex));
    }
}
