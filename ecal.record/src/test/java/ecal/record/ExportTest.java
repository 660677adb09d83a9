package ecal.record;

import static ecal.record.Samples.START;
import static ecal.record.Samples.TEXT;
import static ecal.record.Samples.entry;
import static ecal.record.Samples.export;
import static ecal.record.Samples.mcap;
import static ecal.record.Samples.numbered;
import static ecal.record.Samples.numbers;
import static ecal.record.Samples.read;
import static ecal.record.Samples.seen;
import static ecal.record.Samples.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.record.Samples.Seen;
import ecal.record.model.Entry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExportTest {
    private static final WriteOptions NEW = WriteOptions.defaults();
    private static final WriteOptions FORCE = NEW.overwrite(true);

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"out.mcap", "out"})
    void anOlderRecordingIsReplacedOnlyOnRequestAndThenWhole(String name) throws IOException {
        Path results = Files.createDirectory(folder.resolve("results"));
        Path target = results.resolve(name);
        Duration tenth = Duration.ofMillis(100);
        assertThat(export(mcap(folder, numbered("n", 30, 10)), target, NEW.splitEvery(tenth))
                        .files())
                .hasSize(3)
                .allMatch(Files::exists);
        Path shorter = mcap(folder, numbered("n", 5, 10));

        assertThatThrownBy(() -> export(shorter, target, NEW)).hasMessageContainingAll(name, "exists");
        assertThat(texts(results)).isEqualTo(numbers(0, 30));
        export(shorter, target, FORCE);
        assertThat(texts(results)).isEqualTo(numbers(0, 5));
    }

    @Test
    void neitherASourceNorAnOrdinaryFolderIsEverReplaced() throws IOException {
        Path source = mcap(folder, numbered("n", 3, 1));
        Path measurement = folder.resolve("m");
        export(source, measurement, NEW);
        Path link = Files.createSymbolicLink(folder.resolve("link.mcap"), source);

        assertThatThrownBy(() -> export(link, source, FORCE)).hasMessageContaining("being read");
        assertThatThrownBy(() -> export(measurement, measurement, FORCE)).hasMessageContaining("being read");
        assertThatThrownBy(() -> export(source, folder, FORCE)).hasMessageContaining("not a measurement");
        assertThat(texts(source)).isEqualTo(texts(measurement)).hasSize(3);
    }

    @Test
    void tiesAreMovedForNativeReadersAndThatIsSaid() {
        Written written = export(mcap(folder, numbered("n", 3, 0)), folder.resolve("m"), NEW);

        assertThat(written.warnings()).singleElement().asString().startsWith("2 receive times were moved");
        assertThat(read(folder.resolve("m")))
                .extracting(Seen::receiveTime)
                .containsExactly(START, START + 1000, START + 2000);
        assertThat(texts(folder.resolve("m"))).isEqualTo(numbers(0, 3));
    }

    @Test
    void moreTopicNamesThanAnAttributeHoldsAreSpreadOverFiles() {
        List<Entry> entries = IntStream.range(0, 200)
                .mapToObj(i -> entry("x".repeat(900) + i, TEXT, i, new byte[1]))
                .toList();

        assertThat(export(mcap(folder, entries), folder.resolve("m"), NEW).files())
                .hasSize(3);
        assertThat(read(folder.resolve("m"))).isEqualTo(seen(entries));
    }

    @Test
    void aMeasurementsDescriptionSurvivesMcap() throws IOException {
        export(mcap(folder, numbered("n", 1, 1)), folder.resolve("m"), NEW);
        Files.writeString(folder.resolve("m/doc/description.txt"), "A wet road");

        export(folder.resolve("m"), folder.resolve("again.mcap"), NEW);
        export(folder.resolve("again.mcap"), folder.resolve("back"), NEW);

        assertThat(folder.resolve("back/doc/description.txt")).hasContent("A wet road");
    }

    @ParameterizedTest
    @ValueSource(strings = {"out.mcap", "out"})
    void anEmptyRecordingIsOneToo(String name) {
        assertThat(export(mcap(folder, List.of()), folder.resolve(name), NEW).messageCount())
                .isZero();
        assertThat(read(folder.resolve(name))).isEmpty();
    }

    @Test
    void aFileThatIsOnlyNamedLikeAPartIsNeverReplacedAndAMissingPartIsNoticed() throws IOException {
        Path source = mcap(folder, numbered("n", 30, 10));
        WriteOptions split = FORCE.splitEvery(Duration.ofMillis(100));
        Path other = export(source, folder.resolve("day_1.mcap"), NEW).files().getFirst();
        assertThatThrownBy(() -> export(source, folder.resolve("day.mcap"), split))
                .hasMessageContaining("day_1.mcap would replace another");
        export(source, folder.resolve("day.mcap"), NEW);
        export(source, folder.resolve("day.mcap"), FORCE);
        assertThat(texts(other)).hasSize(30);

        List<Path> parts = export(source, folder.resolve("night.mcap"), split).files();
        for (int missing = 0; missing <= parts.size(); missing++) {
            int gone = missing;
            try (Recording recording = Recording.open(IntStream.range(0, parts.size())
                    .filter(i -> i != gone)
                    .mapToObj(parts::get)
                    .toArray(Path[]::new))) {
                assertThat(recording.warnings())
                        .hasSize(missing < parts.size() ? 1 : 0)
                        .allMatch(warning -> warning.contains("parts are missing"));
            }
        }
    }
}
