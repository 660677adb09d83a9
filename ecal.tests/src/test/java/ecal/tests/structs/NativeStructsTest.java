package ecal.tests.structs;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import ecal.tests.harness.Wheel;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The wheel reads and writes a struct with variable fields through the generated Python module. */
@NeedsWheel
class NativeStructsTest {
    private static final Path GENERATED =
            Build.root().resolve("ecal.tests/target/generated-test-sources/test-annotations/ecal/tests/structs");

    @AutoClose
    private final Nodes nodes = new Nodes();

    @Test
    void aFrameTravelsAtItsOwnSizeThereAndBack(@TempDir Path folder) {
        Ecal ecal = nodes.start("java node");
        String topic = nodes.sandbox().topic("camera");
        Subscriber<Camera> subscriber = ecal.subscriber(topic + "_back", CameraStruct.CODEC);
        Publisher<Camera> publisher = ecal.publisher(topic, CameraStruct.CODEC);
        nodes.sandbox().withRefresh(Duration.ofMillis(25)).writeYaml(folder);
        ProcessBuilder python = new ProcessBuilder(
                Wheel.python().toString(),
                "-B",
                Build.pythonSources().resolve("camera_mirror.py").toString(),
                topic);
        python.environment().putAll(Map.of("PYTHONPATH", GENERATED.toString(), "ECAL_DATA", folder.toString()));
        Camera sent = new Camera(
                new Camera.Header(Instant.parse("2026-01-31T12:00:00.000000001Z"), "front"),
                640,
                Pattern.of(307_200, 1),
                new Camera.Point[] {new Camera.Point(1.5f, (short) -1), new Camera.Point(2, (short) 2)},
                new Camera.Find[] {new Camera.Find(0.5f, "car", new byte[] {1, -2})});

        try (Child mirror = Child.start("camera mirror", python)) {
            mirror.awaitLine("ready"::equals);
            Nodes.until(() -> subscriber.publisherCount() == 1);
            assertThat(connected(publisher, 1).send(sent)).isEqualTo(SendResult.SENT);
            Sample<Camera> back = next(subscriber);

            assertThat(mirror.awaitLine(line -> line.startsWith("size=")))
                    .isEqualTo("size=307312 frame=front shared=True");
            assertThat(back.type()).isEqualTo(CameraStruct.CODEC.type());
            assertThat(back.value().header()).isEqualTo(sent.header());
            assertThat(back.value().points()).isEqualTo(sent.points());
            assertThat(IntStream.range(0, 307_200)).allMatch(i -> back.value().data()[i] == ~sent.data()[i]);
            assertThat(back.value().finds())
                    .usingRecursiveFieldByFieldElementComparator()
                    .containsExactly(sent.finds()[0], new Camera.Find(3.5f, "pythön", new byte[0]));
            mirror.closeInput();
            assertThat(mirror.awaitExit()).isZero();
        }
    }
}
