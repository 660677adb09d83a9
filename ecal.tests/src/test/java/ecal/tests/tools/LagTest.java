package ecal.tests.tools;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Overflow;
import ecal.api.pubsub.Publisher;
import ecal.tests.harness.Child;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Nodes;
import ecal.tools.cli.Names;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command says who is behind, and is not misled itself. */
class LagTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Semaphore release = new Semaphore(0);

    @AfterEach
    void unblock() {
        release.release(1_000_000);
    }

    @Test
    void doctorInfoAndDelayNameTheSubscriber() {
        Ecal camera = nodes.start("camera");
        Ecal fusion = nodes.start("fusion");
        Publisher<String> images = camera.publisher("image", Codec.string());
        camera.publisher("/lidar/points", Codec.string());
        camera.publisher("radar1", Codec.string());
        fusion.subscriber("lidar/points", Codec.string());
        fusion.subscriber("radar2", Codec.string());
        fusion.subscriber("image", Codec.string()).onMessage(_ -> release.acquireUninterruptibly());
        nodes.start("control")
                .subscriber("image", Codec.string(), o -> o.latestOnly(true))
                .onMessage(_ -> release.acquireUninterruptibly());
        nodes.start("small").subscriber("image", Codec.string(), o -> o.queue(1, Overflow.DROP_OLDEST));
        Nodes.connected(images, 3);
        camera.time().every(Duration.ofMillis(20), () -> images.send("frame"));
        assertThat(nodes.nextProblem()).hasMessageContainingAll("'image'", "behind");

        try (Child doctor = start("doctor");
                Child info = start("topic info image");
                Child json = start("topic info image --json");
                Child delay = start("topic delay image -n 2")) {
            assertThat(List.of(doctor, info, json, delay)).allMatch(command -> command.awaitExit() == 0);
            assertThat(doctor.lines())
                    .filteredOn(line -> line.matches("warning +(lag|drops|names) .*"))
                    .satisfiesExactlyInAnyOrder(
                            line -> assertThat(line)
                                    .containsPattern(
                                            "lag .*'image' in fusion .* backlog of \\d+ messages, [\\d.]+ s behind"),
                            line -> assertThat(line).containsPattern("drops .*'image' in small .* has lost \\d+"),
                            line -> assertThat(line)
                                    .containsPattern("names .*'lidar/points' in fusion .* '/lidar/points'"));
            assertThat(info.lines())
                    .anyMatch(line -> line.matches(" +backlog +\\d+ messages, [\\d.]+ s behind"))
                    .anyMatch(line -> line.matches(" +results +\\d+ SENT"));
            assertThat(json.lines()).anyMatch(line -> line.matches(".*\"fusion\".*\"backlog_age_s\": ?[1-9].*"));
            assertThat(delay.lines()).allMatch(line -> line.endsWith("to this command"));
            assertThat(delay.errorLines())
                    .filteredOn(line -> line.contains("subscriber fusion"))
                    .hasSize(1);
        }
    }

    @Test
    void aRateLeavesOutTheHistory() {
        Ecal node = nodes.start("node");
        Publisher<String> publisher = node.publisher("latched", Codec.string(), o -> o.history(500));
        IntStream.range(0, 500).forEach(_ -> publisher.send("old"));
        node.time().every(Duration.ofMillis(100), () -> publisher.send("new"));

        Child hz = Commands.run(nodes.sandbox(), 0, "topic hz latched -n 2 --json");

        assertThat(Double.parseDouble(Commands.column(hz, "hz").getLast())).isLessThan(30);
    }

    @Test
    void burstsAreMeasuredWhole() {
        Ecal node = nodes.start("node");
        Publisher<String> publisher = node.publisher("bursts", Codec.string());
        node.time().every(Duration.ofMillis(1200), () -> IntStream.range(0, 12).forEach(_ -> publisher.send("one")));

        Child hz = Commands.run(nodes.sandbox(), 0, "topic hz bursts -n 1 --json");

        assertThat(Double.parseDouble(Commands.column(hz, "hz").getFirst())).isBetween(5.0, 16.0);
    }

    @Test
    void aStoppedSubscriberShowsAtItsPublisher() {
        Ecal node = nodes.start("camera", c -> c.registration(o -> o.timeout(Duration.ofMinutes(1))));
        Publisher<byte[]> publisher = node.publisher("frames", Codec.bytes());
        try (JavaPeer stopped = new JavaPeer(Jvm.testClass(NodeProgram.class).in(nodes.sandbox()))) {
            stopped.subscribe("frames");
            Nodes.connected(publisher, 1);
            stopped.process().signal("STOP");
            try {
                publisher.send(new byte[8]);
                Nodes.until(() -> publisher.stats().isLagging());
                assertThat(Commands.run(nodes.sandbox(), 0, "doctor").lines())
                        .anyMatch(line ->
                                line.matches("warning +lag .*'frames' from camera .* does not answer.* 1 message, .*"));
            } finally {
                stopped.process().signal("CONT");
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "/lidar/points, lidar/points, true",
        "Lidar.Points, lidar_points, true",
        "camera, cameras, true",
        "camera, camrea, true",
        "camera1, camera2, false",
        "imu, emu, false",
        "wheel/fl, wheel/fr, false",
        "imu_x, imu_y, false",
        "sensorA, sensorB, false",
        "wheel/left, wheel/right, false"
    })
    void namesAreAlike(String one, String other, boolean alike) {
        assertThat(List.of(Names.areAlike(one, other), Names.areAlike(other, one)))
                .containsOnly(alike);
    }

    private Child start(String words) {
        return Commands.start(Commands.jvm(nodes.sandbox()), words);
    }
}
