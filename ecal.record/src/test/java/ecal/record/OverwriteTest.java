package ecal.record;

import static ecal.record.Samples.at;
import static ecal.record.Samples.numbers;
import static ecal.record.Samples.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Overwriting removes the recording that has the name, and nothing else. */
class OverwriteTest {
    private static final WriteOptions FORCE = WriteOptions.defaults().overwrite(true);

    @TempDir
    Path folder;

    private static List<Path> write(Path target, int count, WriteOptions options) {
        try (RecordingWriter writer = RecordingWriter.create(target, options.splitEvery(Duration.ofMillis(1)))) {
            numbers(0, count).forEach(text -> writer.write("t", Codec.string(), at(Long.parseLong(text)), text));
            return writer.finish().files();
        }
    }

    private List<String> names() throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            return all.filter(Files::isRegularFile)
                    .map(file -> folder.relativize(file).toString())
                    .toList();
        }
    }

    @ParameterizedTest
    @CsvSource({"true, .mcap", "false, .mcap", "true, .MCAP", "false, .Mcap"})
    void copiesAndNamesakesStay(boolean byRecorder, String ending) throws IOException {
        Path drive = folder.resolve("drive" + ending);
        List<Path> parts = write(drive, 3, FORCE);
        Files.copy(drive, folder.resolve("drive_20261224" + ending));
        Files.copy(parts.get(1), folder.resolve("drive_3" + ending));
        Files.copy(drive, folder.resolve("backup" + ending));
        write(folder.resolve("drive_4" + ending), 1, FORCE);

        for (Path target : List.of(folder.resolve("backup" + ending), drive)) {
            assertThat(parts).allMatch(Files::exists);
            if (byRecorder) {
                try (Ecal ecal = Samples.node()) {
                    Recorder.start(ecal, target, Selection.all(), FORCE).close();
                }
            } else {
                write(target, 0, FORCE);
            }
        }

        assertThat(names())
                .map(name -> name.replace(ending, ""))
                .containsExactlyInAnyOrder("drive", "drive_20261224", "drive_3", "backup", "drive_4");
        assertThat(texts(drive)).isEmpty();
        assertThat(texts(folder)).containsExactlyInAnyOrder("0", "1", "0");
    }

    @Test
    void aRecordingThatIsDiscardedOrCannotStartReplacesNothing() throws IOException {
        Path drive = folder.resolve("drive.mcap");
        write(drive, 2, FORCE);
        try (Ecal ecal = Samples.node();
                RecordingWriter writer = RecordingWriter.create(drive, FORCE)) {
            assertThatThrownBy(() -> Recorder.start(ecal, drive, Selection.topics("t".repeat(5000)), FORCE))
                    .hasMessageContaining("topic name");
            writer.write("t", Codec.string(), at(0), "new");
            writer.discard();
        }

        assertThat(names()).containsExactlyInAnyOrder("drive.mcap", "drive_1.mcap");
        assertThat(texts(folder)).containsExactly("0", "1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"data/data_20261224.hdf5", "backup/data.hdf5", "model.HDF5"})
    void aMeasurementWithAnotherRecordingInItIsNotCleared(String stray) throws IOException {
        Path measurement = folder.resolve("m");
        Path copy = measurement.resolve(stray);
        Path first = write(measurement, 3, FORCE).getFirst();
        Files.createDirectories(copy.getParent());
        Files.copy(first, copy);
        Files.writeString(measurement.resolve("notes.txt"), "mine");

        assertThatThrownBy(() -> write(measurement, 1, FORCE)).hasMessageContaining(stray);
        Files.delete(copy);
        assertThat(texts(measurement)).hasSize(3);
        write(measurement, 1, FORCE);

        assertThat(names())
                .containsExactlyInAnyOrder("m/m.ecalmeas", "m/notes.txt", "m/doc/description.txt", "m/data/data.hdf5");
    }
}
