package ecal.tests.tools;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.BytesValue;
import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.core.DataType;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.api.struct.Structs;
import ecal.examples.person.pb.Person;
import ecal.record.Recorder;
import ecal.record.Selection;
import ecal.record.WriteOptions;
import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Installed;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import ecal.tests.record.Judges;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The server as a process, with Foxglove's own client as the viewer. */
class FoxgloveTest {
    private static final DataType SCAN = DataType.of("Scan", Structs.ENCODING, """
            ecal-struct 2
            enum Gear LOW HIGH
            struct Scan 40 8
            field stamp instant 0
            field grid f32[2][2] 8
            field data u8[<=9] 24
            field gear enum:Gear 32
            """.getBytes(US_ASCII));
    private static final byte[] A_SCAN = Structs.encode(
            SCAN,
            Map.of(
                    "stamp",
                    1_000_000_002L,
                    "grid",
                    List.of(List.of(1, 2), List.of(3, 4)),
                    "data",
                    new byte[] {-1, 0, 1},
                    "gear",
                    "HIGH"));
    private static final String SCAN_JSON =
            "{\"stamp\":{\"sec\":1,\"nsec\":2},\"grid\":[1,2,3,4],\"data\":\"/wAB\",\"gear\":\"HIGH\"}";
    private static final Codec<byte[]> SCANS = Codec.of(SCAN, bytes -> bytes, bytes -> bytes);

    private static String packages;

    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Ecal ecal = nodes.start("rover");

    @BeforeAll
    static void installClient() {
        Installed.program("npm");
        try (Child script =
                Child.start("bash", Build.root().resolve(".mvn/test-javascript").toString())) {
            assertThat(script.awaitExit(Duration.ofSeconds(55)))
                    .as("%s", script)
                    .isZero();
            packages = script.lines().getLast();
        }
    }

    private Child server(String flags) {
        return Commands.start(Commands.jvm(nodes.sandbox()).option("-Xmx96m"), ("foxglove --port 0 " + flags).strip());
    }

    private static String url(Child server) {
        return server.awaitLine(line -> line.startsWith("ws://127.0.0.1:"));
    }

    private static Child viewer(Child server, String subprotocol, String... topics) {
        ProcessBuilder builder = new ProcessBuilder(
                Installed.program("node"),
                Build.root() + "/ecal.tests/src/test/javascript/viewer.cjs",
                url(server),
                subprotocol);
        builder.environment().put("NODE_PATH", packages);
        Child viewer = Child.start("viewer", builder);
        viewer.awaitLine(line -> line.startsWith("capabilities"));
        for (String topic : topics) {
            viewer.awaitLine(line -> line.startsWith("channel " + topic + " "));
            viewer.writeLine("subscribe " + topic);
        }
        return viewer;
    }

    private static String handshake(Child server, String subprotocol, String origin) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", URI.create(url(server)).getPort())) {
            socket.getOutputStream().write(PacedViewer.request(subprotocol, origin));
            return new String(socket.getInputStream().readNBytes(12), US_ASCII);
        }
    }

    @Test
    void theRealClientDecodesEveryKindAndIsServedOnlyWhileItSubscribes() throws IOException {
        Publisher<String> text = ecal.publisher("text", Codec.string());
        Publisher<Person> person = ecal.publisher("person", Protobuf.codec(Person.getDefaultInstance()));
        Publisher<byte[]> scan = ecal.publisher("scan", SCANS);
        Publisher<byte[]> json =
                ecal.publisher("json", Codec.of(DataType.of("State", "json"), bytes -> bytes, bytes -> bytes));
        Publisher<String> unwatched = ecal.publisher("unwatched", Codec.string());
        try (Child server = server("--allow-origin https://viz.example/");
                Child viewer = viewer(server, "foxglove.websocket.v1", "text", "person", "scan", "json")) {
            connected(text, 1).send("say \"hi\"");
            connected(person, 1).send(Person.newBuilder().setName("Ada").build());
            connected(scan, 1).send(new byte[3]);
            scan.send(A_SCAN);
            connected(json, 1).send("[1]".getBytes(UTF_8));

            viewer.awaitLine("message text {\"text\":\"say \\\"hi\\\"\"}"::equals);
            viewer.awaitLine("message person {\"name\":\"Ada\"}"::equals);
            viewer.awaitLine(("message scan " + SCAN_JSON)::equals);
            viewer.awaitLine("message json {\"value\":[1]}"::equals);
            viewer.awaitLine(line -> line.startsWith("status A message of 'scan' cannot be shown"));
            assertThat(viewer.awaitLine(line -> line.startsWith("channel scan json Scan")))
                    .contains("\"data\":{\"type\":\"string\",\"contentEncoding\":\"base64\"}");
            assertThat(unwatched.subscriberCount()).isZero();

            viewer.writeLine("publish text {}");
            viewer.awaitLine(line -> line.endsWith("only with --allow-publish"));
            viewer.writeLine("unsubscribe text");
            until(() -> text.subscriberCount() == 0);
            viewer.signal("KILL");
            until(() -> person.subscriberCount() == 0);

            assertThat(handshake(server, "foxglove.sdk.v1", "https://app.foxglove.dev"))
                    .endsWith("101");
            assertThat(handshake(server, "foxglove.sdk.v1", "https://viz.example"))
                    .endsWith("101");
            assertThat(handshake(server, "chat", "https://viz.example")).endsWith("404");
            for (String origin : List.of("null", "https://app.foxglove.dev.example", "http://localhost.example")) {
                assertThat(handshake(server, "foxglove.sdk.v1", origin)).endsWith("404");
                server.awaitErrorLine(line -> line.contains(origin + "; --allow-origin"));
            }
        }
    }

    @Test
    void aViewerThatStopsReadingCostsBoundedMemoryAndSlowsNobody() {
        Publisher<BytesValue> frames = ecal.publisher(
                "frames",
                Protobuf.codec(BytesValue.getDefaultInstance()),
                options -> options.reliability(Reliability.RELIABLE));
        Publisher<String> marks = ecal.publisher("marks", Codec.string());
        try (Child server = server("");
                Child stuck = viewer(server, "foxglove.sdk.v1", "frames", "marks");
                Child lively = viewer(server, "foxglove.sdk.v1", "frames", "marks")) {
            until(() -> marks.send("ready").wasSent()
                    && Stream.of(stuck, lively)
                            .allMatch(viewer -> viewer.lines().contains("message marks {\"text\":\"ready\"}")));
            stuck.signal("STOP");
            connected(frames, 1);

            // Twice the server's heap.
            for (int number = 0; number < 48; number++) {
                byte[] frame = Pattern.numbered(number, 4 << 20);
                assertThat(frames.send(BytesValue.of(ByteString.copyFrom(frame))))
                        .isEqualTo(SendResult.SENT);
                String start = Base64.getEncoder().encodeToString(Arrays.copyOf(frame, 9));
                lively.awaitLine(line -> line.startsWith("message frames {\"value\":\"" + start));
            }
            stuck.signal("CONT");

            stuck.awaitLine(line -> line.matches("status \\d+ messages were dropped.*"));
            assertThat(server.errorLines()).hasSize(1);
        }
    }

    @Test
    void aSlowViewerIsToldWhileItMissesAndStalledOnesStarveNobody() {
        Publisher<byte[]> frames = ecal.publisher(
                "frames",
                Codec.of(DataType.of("Frame", "cdr", "uint8[] data".getBytes(UTF_8)), bytes -> bytes, bytes -> bytes));
        List<PacedViewer> viewers = new ArrayList<>();
        try (Child server = server("")) {
            while (viewers.size() < 16) {
                viewers.add(new PacedViewer(url(server)));
            }
            PacedViewer slow = viewers.getFirst();
            PacedViewer lively = viewers.getLast();
            connected(frames, 1);

            // What the other 15 would queue exceeds the server's heap.
            byte[] small = new byte[500_000];
            for (int sent = 0; sent < 40 || (slow.statuses().isEmpty() && sent < 2000); sent++) {
                frames.send(small);
                assertThat(lively.next()).isEqualTo(small.length);
                if (sent % 3 == 0) {
                    slow.next();
                }
            }
            assertThat(slow.statuses().getFirst()).containsPattern("were dropped.*: \\d+ of 'frames'");
            assertThat(lively.statuses()).isEmpty();

            // This needs the memory that the others have borrowed.
            byte[] large = new byte[9 << 20];
            until(() -> {
                frames.send(large);
                frames.send(small);
                return lively.next() == large.length;
            });
            server.awaitErrorLine(line -> line.contains("disconnected a viewer that was behind"));
        } finally {
            viewers.forEach(PacedViewer::close);
        }
    }

    @Test
    void everyViewerGetsWhatThePresentPublishersKeep() {
        Publisher<String> first = ecal.publisher("map", Codec.string(), options -> options.history(2));
        Publisher<String> second = ecal.publisher("map", Codec.string(), options -> options.history(1));
        Publisher<String> plain = ecal.publisher("map", Codec.string());
        Stream.of("a1", "a2", "a3").forEach(first::send);
        second.send("b1");
        try (Child server = server("");
                Child early = viewer(server, "foxglove.sdk.v1", "map")) {
            until(() -> texts(early).size() == 3);
            connected(plain, 1).send("passing");
            second.send("b2");
            until(() -> texts(early).size() == 5);

            try (Child late = viewer(server, "foxglove.sdk.v1", "map")) {
                until(() -> texts(late).size() == 3);
                assertThat(texts(late)).containsExactly("a2", "a3", "b2");

                first.close();
                // The server hears of a node's endpoints in order.
                ecal.publisher("mark", Codec.string());
                late.awaitLine(line -> line.startsWith("channel mark "));
                late.writeLine("unsubscribe map");
                late.writeLine("subscribe map");
                until(() -> texts(late).size() > 3);
                assertThat(texts(late)).containsExactly("a2", "a3", "b2", "b2");
            }
            assertThat(texts(early)).containsExactlyInAnyOrder("a2", "a3", "b1", "passing", "b2");
        }
    }

    private static List<String> texts(Child viewer) {
        return viewer.lines().stream()
                .filter(line -> line.startsWith("message "))
                .map(line -> line.split("\"")[3])
                .toList();
    }

    @Test
    @NeedsWheel
    void aRecordingKeepsItsEncodingsAndItsLatchedMessages(@TempDir Path folder) {
        Judges.run("write-schemas", folder.resolve("a.mcap"));
        try (Child server = server(folder.toString());
                Child viewer = viewer(server, "foxglove.sdk.v1", "tick", "old")) {
            viewer.awaitLine(line -> line.startsWith("status The recording has ended"));
            viewer.writeLine("subscribe lamp");
            viewer.awaitLine("message lamp \"01\""::equals);

            assertThat(viewer.lines())
                    .contains(
                            "channel lamp cdr Lamp omgidl",
                            "channel tick cdr std_msgs/msg/Empty ros2msg",
                            "channel old ros1 std_msgs/Empty ros1msg",
                            "message tick \"00\"")
                    .doesNotContain("message lamp \"00\"")
                    .anyMatch(line -> line.contains("'old' cannot be shown: another publisher has another schema"));
        }
    }

    @Test
    void withTheFlagAViewerPublishesInTheTopicsType() {
        Subscriber<String> text = ecal.subscriber("text", Codec.string());
        Subscriber<Person> person = ecal.subscriber("person", Protobuf.codec(Person.getDefaultInstance()));
        Subscriber<byte[]> scan = ecal.subscriber("scan", SCANS);
        ecal.publisher("known", Codec.string());
        try (Child server = server("--allow-publish --exclude brake");
                Child viewer = viewer(server, "foxglove.sdk.v1", "known")) {
            Stream.of(
                            "text {\"text\": \"go\"}",
                            "person {\"id\": \"x\"}",
                            "person {\"id\": 7}",
                            "scan " + SCAN_JSON,
                            "brake {}")
                    .forEach(line -> viewer.writeLine("publish " + line));

            assertThat(next(text).value()).isEqualTo("go");
            assertThat(next(person).value().getId()).isEqualTo(7);
            assertThat(next(scan).value()).isEqualTo(A_SCAN);
            viewer.awaitLine(line -> line.contains("Person.id (INT32) cannot hold"));
            viewer.awaitLine(line -> line.contains("and not 'brake'"));
        }
    }

    @Test
    void aRecordingIsPlayedWithItsTime(@TempDir Path folder) {
        ecal.time().setClock(() -> Instant.ofEpochSecond(5));
        try (Recorder _ =
                Recorder.start(ecal, folder.resolve("a.mcap"), Selection.topics("scan"), WriteOptions.defaults())) {
            connected(ecal.publisher("scan", SCANS), 1).send(A_SCAN);
        }
        try (Child server = server(folder.toString());
                Child viewer = viewer(server, "foxglove.websocket.v1", "scan")) {
            viewer.awaitLine(line -> line.startsWith("status The recording has ended"));
            assertThat(viewer.lines())
                    .containsSubsequence("capabilities [\"time\"]", "time 5000000000", "message scan " + SCAN_JSON);
        }
    }
}
