package ecal.examples.fusion;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.codec.Decoder;
import ecal.api.config.Configuration;
import ecal.record.PlayOptions;
import ecal.record.Player;
import ecal.record.Recorder;
import ecal.record.Recording;
import ecal.record.Selection;
import ecal.record.WriteOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.RepeatedTest;

class FusionTest {
    private static final Path STORED = Path.of("src/test/resources/fusion");

    /** After a change that is meant, copy this over the expected one. */
    private static final Path OUTPUT = Path.of("target/fusion.mcap");

    @RepeatedTest(5)
    void aDriveGivesTheStoredOutput() throws IOException {
        Files.deleteIfExists(OUTPUT);
        Configuration system = Configuration.isolated().lockstep();
        try (Ecal fusion = Ecal.initialize("fusion", system);
                Ecal warning = Ecal.initialize("warning", system);
                Ecal test = Ecal.initialize("test", system);
                Recording drive = Recording.open(STORED.resolve("drive.mcap"));
                Player player = Player.open(test, drive, Selection.all(), PlayOptions.defaults());
                Recorder _ =
                        Recorder.start(test, OUTPUT, Selection.topics("lane", "warnings"), WriteOptions.defaults())) {
            FusionNode.start(fusion);
            WarningNode.start(warning);
            player.play();
            assertThat(player.awaitEnd(Duration.ofMinutes(1))).isTrue();
        }

        assertThat(lines(OUTPUT)).isNotEmpty().isEqualTo(lines(STORED.resolve("expected.mcap")));
    }

    private static List<String> lines(Path file) {
        try (Recording recording = Recording.open(file)) {
            return Stream.concat(
                            lines(recording, "lane", LaneStruct.CODEC), lines(recording, "warnings", Codec.string()))
                    .toList();
        }
    }

    private static Stream<String> lines(Recording recording, String topic, Decoder<?> decoder) {
        return recording
                .messages(Selection.topics(topic), decoder)
                .map(message -> message.sendTime() + " " + message.value());
    }
}
