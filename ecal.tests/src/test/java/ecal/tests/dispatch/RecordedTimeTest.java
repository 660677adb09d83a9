package ecal.tests.dispatch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.pubsub.Publisher;
import ecal.api.time.SimulatedClock;
import ecal.record.PlayOptions;
import ecal.record.Player;
import ecal.record.Recording;
import ecal.record.RecordingWriter;
import ecal.record.Selection;
import ecal.record.WriteOptions;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("shm")
class RecordedTimeTest {
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

    @AutoClose
    private final Nodes nodes = new Nodes();

    @TempDir
    private Path folder;

    private final List<String> trace = new CopyOnWriteArrayList<>();

    private Ecal start(String name, String plugin) {
        return nodes.start(
                name,
                settings -> settings.set("time.rt", plugin)
                        .registration(options -> options.refresh(Duration.ofMillis(100))));
    }

    private Recording drive(int... millis) {
        Path file = folder.resolve("drive.mcap");
        try (RecordingWriter writer = RecordingWriter.create(file, WriteOptions.defaults())) {
            writer.write("__sim_time__", Codec.string(), START, "a recorded player's clock");
            IntStream.of(millis).forEach(time -> writer.write("t", Codec.string(), START.plusMillis(time), "m"));
        }
        return Recording.open(file);
    }

    private void note(Ecal node, String what) {
        trace.add(what + Duration.between(START, node.time().now()).toMillis());
    }

    @ParameterizedTest
    @CsvSource({"true,Infinity", "true,2", "false,Infinity", "false,2"})
    void aLosslessReplayRunsTimersInOrderWithItsMessages(boolean byTopic, double speed) {
        Ecal node = start("node", byTopic ? "ecaltime-simtime" : "");
        try (Recording drive = drive(0, 50, 60);
                Player player = Player.open(
                        start("player", ""),
                        drive,
                        Selection.all(),
                        PlayOptions.defaults().lossless(true).publishTime(true))) {
            if (!byTopic) {
                node.time().setClock(player.clock());
            }
            Nodes.until(() -> node.time().now().equals(START));
            node.subscriber("t", Codec.string()).onMessage(_ -> note(node, "message "));
            node.time().every(Duration.ofMillis(20), Duration.ofMillis(20), () -> note(node, "tick "));
            assertThat(player.awaitSubscribers(1, Nodes.WAIT)).isTrue();
            player.setSpeed(speed);
            player.play();

            assertThat(player.awaitEnd(Nodes.WAIT)).isTrue();
            assertThat(trace).containsExactly("message 0", "tick 20", "tick 40", "message 50", "tick 60", "message 60");
        }
    }

    @Test
    void aFollowerRunsPausesAndJumpsWithAPlayer() {
        Ecal node = start("node", "ecaltime-simtime");
        assertThat(node.time().now()).isEqualTo(Instant.EPOCH);
        try (Recording drive = drive(0, 3_600_000);
                Player player = Player.open(
                        start("player", ""),
                        drive,
                        Selection.all(),
                        PlayOptions.defaults().publishTime(true))) {
            Nodes.until(() -> node.time().now().equals(START));
            player.setSpeed(100);
            player.play();
            assertThat(node.time().sleep(Duration.ofSeconds(5))).isTrue();
            player.pause();
            Nodes.until(() -> node.time().now().equals(player.clock().instant().truncatedTo(ChronoUnit.MICROS)));
            player.seek(START.plusSeconds(1));
            Nodes.until(() -> node.time().now().equals(START.plusSeconds(1)));
        }
    }

    @Test
    void aTimerMaySleepOnASimulatedClockAndKeepsItsSingleThreadedPublisher() {
        Ecal node = start("node", "");
        SimulatedClock clock = node.time().newClock(START);
        node.time().setClock(clock);
        Publisher<String> publisher = node.publisher("t", Codec.string(), options -> options.singleThreaded(true));
        node.time().every(Duration.ofMillis(10), () -> {
            publisher.send("m");
            if (node.time().sleep(Duration.ofMillis(3))) {
                note(node, "");
            }
        });

        clock.advanceTo(START.plusMillis(1995));

        assertThat(trace)
                .isEqualTo(IntStream.range(0, 200)
                        .mapToObj(run -> "" + (10 * run + 3))
                        .toList());
    }

    @Test
    void thePtpPluginReadsTheClockThatItsFileNames() throws IOException {
        Path settings = nodes.sandbox().with("time.rt", "ecaltime-linuxptp").writeYaml(folder);
        Files.writeString(folder.resolve("ecaltime.yaml"), "linuxptp:\n  device: CLOCK_MONOTONIC\n");
        try (Ecal node = Ecal.initialize("ptp", Configuration.load(settings))) {
            long before = System.nanoTime() / 1000;
            assertThat(node.time().sleep(Duration.ofMillis(1))).isTrue();
            assertThat(node.time().micros()).isBetween(before + 1000, System.nanoTime() / 1000 + 1000_000);
        }
        for (Path device : List.of(folder.resolve("absent"), settings)) {
            Files.writeString(folder.resolve("ecaltime.yaml"), "linuxptp:\n  device: " + device);
            assertThatThrownBy(() -> Ecal.initialize("ptp", Configuration.load(settings)))
                    .hasMessageContainingAll(device.toString(), "linuxptp.device");
        }
    }
}
