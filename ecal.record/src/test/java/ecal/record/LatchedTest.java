package ecal.record;

import static ecal.record.Samples.at;
import static ecal.record.Samples.export;
import static ecal.record.Samples.read;
import static ecal.record.Samples.texts;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Subscriber;
import ecal.record.Samples.Seen;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A latched topic is a state, which every piece of a recording has. */
class LatchedTest {
    private static final Duration WAIT = Duration.ofSeconds(20);

    @TempDir
    Path folder;

    private List<Path> parts;

    /** Ten seconds to a part. The state changes at 0, 1, 2 and 25 s. */
    @BeforeEach
    void record() throws IOException {
        Path file = Files.createDirectory(folder.resolve("parts")).resolve("drive.mcap");
        try (RecordingWriter writer =
                RecordingWriter.create(file, WriteOptions.defaults().splitEvery(Duration.ofSeconds(10)))) {
            writer.latch("map", 2);
            for (int second = 0; second < 40; second++) {
                if (second < 3 || second == 25) {
                    writer.write("map", Codec.string(), at(1000L * second), "map" + second);
                }
                writer.write("tick", Codec.string(), at(1000L * second), "" + second);
            }
            parts = writer.finish().files();
        }
    }

    @Test
    void eachPartStartsWithIt() {
        assertThat(texts(parts.get(1))).startsWith("map1", "map2", "10").hasSize(12);
        assertThat(texts(parts.get(3))).startsWith("map2", "map25", "30").hasSize(12);
    }

    @Test
    void thePartsTogetherHaveEachMessageOnce() {
        assertThat(texts(folder)).hasSize(44).doesNotHaveDuplicates();
        try (Recording recording = Recording.open(folder)) {
            assertThat(recording.messageCount()).isEqualTo(44);
            assertThat(recording.warnings()).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({"1, map0 map1 1", "5, map1 map2 5", "20, map1 map2 20", "26, map2 map25 26", "39, map2 map25 39"})
    void eachCutStartsWithIt(int second, String expected) {
        Path cut = folder.resolve("cut.mcap");
        try (Recording recording = Recording.open(folder)) {
            recording.export(
                    cut, Selection.all().from(at(1000L * second)).until(at(1000L * second)), WriteOptions.defaults());
        }

        assertThat(String.join(" ", texts(cut))).isEqualTo(expected);
        assertThat(read(cut)).extracting(Seen::receiveTime).containsOnly(Samples.START + 1000 * Samples.MILLI * second);
    }

    @Test
    void aLateSubscriberOfAReplayFromTheMiddleGetsIt() {
        try (Ecal ecal = Samples.node();
                Recording recording = Recording.open(folder);
                Player player =
                        Player.open(ecal, recording, Selection.all().from(at(39_000)), PlayOptions.defaults())) {
            player.play();
            assertThat(player.awaitEnd(WAIT)).isTrue();

            Subscriber<String> late = ecal.subscriber("map", Codec.string());
            List<String> got = new ArrayList<>();
            late.poll(WAIT, sample -> got.add(sample.value()));
            late.poll(WAIT, sample -> got.add(sample.value()));
            assertThat(got).containsExactly("map2", "map25");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"merged.mcap", "measurement"})
    void anExportWithoutOnePartSaysSoAndSoDoesEachOfItsOwn(String name) throws IOException {
        Files.delete(parts.get(1));

        Written written = export(folder.resolve("parts"), folder.resolve(name), WriteOptions.defaults());
        export(folder.resolve(name), folder.resolve("again.mcap"), WriteOptions.defaults());

        assertThat(written.warnings()).anyMatch(warning -> warning.contains("parts are missing"));
        try (Recording recording = Recording.open(folder.resolve("again.mcap"))) {
            assertThat(recording.warnings()).singleElement().asString().contains("parts are missing");
        }
    }
}
