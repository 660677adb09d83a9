package ecal.tests.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.SourceContext;
import com.google.protobuf.TextFormat;
import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.LayerMode;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.core.LogLevel;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.api.service.Method;
import ecal.api.service.MethodSignature;
import ecal.api.struct.Structs;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import ecal.tools.payload.Types;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The commands against a Java node. */
class JavaSystemTest {
    private static final DataType POINT = DataType.of(
            "Point",
            Structs.ENCODING,
            "ecal-struct 1\nstruct Point 4 2\nfield x i16 0\nfield y u16 2\n".getBytes(StandardCharsets.US_ASCII));

    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Sandbox sandbox = nodes.sandbox();
    private final Ecal node = nodes.start(
            "robot",
            settings -> settings.logging(log -> log.console(false))
                    .registration(registration -> registration.refresh(Commands.REFRESH)));

    private void publishOften(String topic, String text) {
        Publisher<String> publisher = node.publisher(topic, Codec.string());
        node.time().every(Duration.ofMillis(20), () -> publisher.send(text));
    }

    @Test
    void echoEscapesControlsAndEndsOnAClosedPipe() {
        publishOften("words", "a\033[2Jb");
        Jvm piped = Commands.jvm(sandbox).under("bash", "-o", "pipefail", "-c", "\"$@\" | head -n 1", "bash");
        Child echo = Commands.run(piped, 0, "topic echo words --set registration.registration_refresh=5000");
        assertThat(echo.lines()).containsExactly("a\\u001b[2Jb");
        assertThat(echo.errorLines()).isEmpty();
    }

    @Test
    void hzMeasuresAndEndsQuietlyOnCtrlC() {
        publishOften("words", "12345");
        try (Child hz =
                Commands.start(Commands.jvm(sandbox), "topic hz words --set registration.registration_refresh=5000")) {
            assertThat(hz.awaitLine(_ -> true)).matches("[\\d.]+ Hz, gaps of .* messages");
            hz.signal("INT");
            assertThat(hz.awaitExit()).isEqualTo(130);
            assertThat(hz.errorLines()).isEmpty();
        }
    }

    @Test
    void bwIsRateTimesSize() {
        publishOften("words", "12345");
        Child bw = Commands.run(sandbox, 0, "topic bw words -n 1 --json");
        double hz = Double.parseDouble(Commands.column(bw, "hz").getFirst());
        assertThat(hz).isPositive();
        assertThat(Commands.column(bw, "bytes_per_s")).containsExactly(Double.toString(hz * 5));
    }

    @Test
    void infoShowsBothEndsAndSuggestsNames() {
        node.publisher("point", Codec.of(POINT, (byte[] bytes) -> bytes, bytes -> bytes));
        node.subscriber("point", Structs.dynamic());
        Child info = Commands.run(sandbox, 0, "topic info point --timeout 1.2 --json");
        assertThat(Commands.column(info, "role")).containsExactly("publisher", "subscriber");
        assertThat(info.lines().getFirst()).contains(Types.descriptorHash(POINT));

        Child mistyped = Commands.run(sandbox, 3, "topic echo piont --timeout 1.2");
        assertThat(mistyped.lines()).isEmpty();
        assertThat(mistyped.errorLines().getLast()).contains("nearest: 'point'");
    }

    @Test
    void pubTurnsJsonIntoAStruct() {
        Subscriber<byte[]> subscriber = node.subscriber("point", Codec.of(POINT, bytes -> bytes, bytes -> bytes));
        try (Child pub = Commands.start(Commands.jvm(sandbox), "topic pub point {\"x\":-2,\"y\":513}")) {
            assertThat(Nodes.next(subscriber).value()).containsExactly(-2, -1, 1, 2);
            assertThat(pub.awaitExit()).isZero();
        }
    }

    @Test
    void listsAndCallsAProtobufService() throws IOException {
        // As in C++, the method announces only the last part of a name, which two messages have here.
        String file = """
                file { name: "files.proto" package: "f"
                  message_type { name: "Part" field { name: "size" number: 1 type: TYPE_INT32 } }
                  message_type { name: "Rename" nested_type { name: "Part" field { name: "file_name" number: 1 type: TYPE_STRING } } }
                  service { name: "Files" method { name: "rename" input_type: ".f.Rename.Part" output_type: ".f.Rename.Part" } } }
                """;
        DataType type = DataType.of(
                "Part", "proto", TextFormat.parse(file, FileDescriptorSet.class).toByteArray());
        var part = Protobuf.codec(SourceContext.getDefaultInstance());
        node.server("files")
                .method(
                        Method.of(MethodSignature.of("rename", type, type), part, part),
                        call -> SourceContext.newBuilder()
                                .setFileName(call.request().getFileName() + ".old")
                                .build());
        assertThat(Commands.run(sandbox, 0, "service list").lines().getLast())
                .matches("files +robot .*rename\\(f.Rename.Part\\)");
        assertThat(Commands.run(sandbox, 0, "service call files rename {\"file_name\":\"a\"} --timeout 20")
                        .lines())
                .containsExactly("{\"file_name\":\"a.old\"}");
    }

    @Test
    void listsAndStopsOtherNodes() {
        assertThat(Commands.column(Commands.run(sandbox, 0, "node list --json"), "unit"))
                .containsExactly("robot");
        try (Child log = Commands.start(Commands.jvm(sandbox), "log --level error --json")) {
            node.time().every(Duration.ofMillis(50), () -> {
                node.log().write(LogLevel.INFO, "fine");
                node.log().write(LogLevel.ERROR, "on fire");
            });
            log.awaitLine(_ -> true);
            Commands.run(sandbox, 0, "node stop", "ecal log");
            assertThat(log.awaitExit()).isZero();
            assertThat(Commands.column(log, "message")).containsOnly("on fire");
        }
        assertThat(node.ok()).isTrue();
    }

    @Test
    void doctorFindsPairsThatCannotTalk() {
        node.publisher("healthy", Codec.string());
        node.subscriber("healthy", Codec.string());
        node.publisher("mixed", Codec.string());
        node.subscriber("mixed", Structs.dynamic());
        node.publisher("apart", Codec.string(), options -> options.layer(Layer.TCP, LayerMode.OFF));
        nodes.start("deaf")
                .subscriber(
                        "apart",
                        Codec.string(),
                        options -> options.layer(Layer.SHM, false)
                                .layer(Layer.RING, false)
                                .layer(Layer.UDP, false)
                                .layer(Layer.TCP, true));
        Child doctor = Commands.run(sandbox, 1, "doctor");
        assertThat(doctor.lines())
                .filteredOn(line -> line.startsWith("error"))
                .satisfiesExactly(
                        line -> assertThat(line).contains("'apart'", "no common layer"),
                        line -> assertThat(line).contains("'mixed'", "is sent"));
        assertThat(doctor.lines()).anyMatch(line -> line.contains("remedy: add --add-opens"));
        nodes.takeProblems();
    }
}
