package ecal.record;

import static ecal.record.Samples.at;
import static ecal.record.Samples.numbers;
import static ecal.record.Samples.read;
import static ecal.record.Samples.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.record.Samples.Seen;
import ecal.record.mcap.McapSink;
import ecal.record.model.Timeline;
import ecal.record.model.Track;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecordingWriterTest {
    private static final WriteOptions DEFAULTS = WriteOptions.defaults();

    @TempDir
    Path folder;

    @Test
    void aMigrationKeepsAllButTheValueAndMayReplaceItsSource() {
        Path file = Samples.mcap(folder, Samples.numbered("t", 20, 10));
        List<Seen> before = read(file);
        DataType newer = DataType.of("Doubled", "text");
        Codec<String> codec = Codec.of(newer, text -> text.getBytes(StandardCharsets.UTF_8), _ -> "");

        try (Recording old = Recording.open(file);
                RecordingWriter writer = RecordingWriter.create(file, DEFAULTS.overwrite(true))) {
            old.messages(Selection.all(), Codec.string()).forEach(message -> {
                if (message.clock() == 1) {
                    writer.write(message);
                } else {
                    writer.write(message, codec, message.value().repeat(2));
                }
            });
        }

        assertThat(texts(file)).startsWith("0", "11", "22");
        assertThat(read(file))
                .usingRecursiveFieldByFieldElementComparatorOnFields("topic", "receiveTime", "sendTime", "clock")
                .isEqualTo(before);
        assertThat(read(file).subList(0, 2)).extracting(Seen::type).containsExactly(Samples.TEXT, newer);
    }

    @ParameterizedTest
    @ValueSource(strings = {"fixture.mcap", "measurement"})
    void aMistakeIsRefusedAndCostsNothingElse(String name) {
        RecordingWriter writer = RecordingWriter.create(folder.resolve(name), DEFAULTS);
        try (writer) {
            writer.write("a", Codec.string(), at(20), "later");
            writer.write("b", Codec.string(), at(10), "earlier");
            assertThatThrownBy(() -> writer.write("a", Codec.string(), Instant.MAX, ""))
                    .hasMessageContaining("2262");
            assertThatThrownBy(() -> writer.latch("a", 1)).hasMessageContaining("before its first message");
            assertThat(folder.resolve(name)).doesNotExist();
        }

        assertThat(texts(folder.resolve(name))).containsExactly("earlier", "later");
        assertThat(writer.finish().messageCount()).isEqualTo(2);
        assertThatThrownBy(() -> writer.write("a", Codec.string(), at(30), "")).hasMessageContaining("closed");
    }

    @ParameterizedTest
    @CsvSource({
        "json, {}, jsonschema",
        "json, no schema,",
        "cdr, bool on, ros2msg",
        "cdr, '==\nIDL: a/B\nmodule a {};', ros2idl",
        "cdr, struct A { long b; };, omgidl",
        "ros1, bool on, ros1msg",
        "cbor, x,",
        "msgpack, x,",
        "proto, x, protobuf",
        "flatb, x, flatbuffer"
    })
    void theEncodingsArePairedAsInMcapsRegistryAndTheTypeSurvives(String encoding, String descriptor, String ofSchema) {
        DataType type = DataType.of("T", encoding, descriptor.getBytes(StandardCharsets.UTF_8));
        Path file = folder.resolve("pair.mcap");
        try (RecordingWriter writer = RecordingWriter.create(file, DEFAULTS)) {
            writer.write("t", Codec.of(type, (byte[] bytes) -> bytes, bytes -> bytes), at(0), new byte[1]);
        }

        try (Recording recording = Recording.open(file)) {
            Track track = recording.library.tracks().keySet().iterator().next();
            assertThat(track.schema()).isEqualTo(ofSchema == null ? null : new Track.Schema("T", ofSchema));
            assertThat(track.type()).isEqualTo(type);
        }
    }

    @Test
    void anIndexThatOutgrowsItsMemoryIsWhole() {
        Path file = Samples.mcap(folder.resolve("long.mcap"), Samples.numbered("t", 8000, 1), 1, false);

        assertThat(folder.toFile().list()).containsExactly("long.mcap");
        assertThat(texts(file)).isEqualTo(numbers(0, 8000));
    }

    @Test
    void aMigrationInheritsWhatItsSourceLacksAndACutOnlyItsOwnHoles() throws IOException {
        Path source = folder.resolve("source.mcap");
        try (McapSink sink = new McapSink(source, false, DEFAULTS.parts, "", () -> false)) {
            sink.addLosses(Map.of("t", 6L));
            sink.addStep(new Timeline.Step(Samples.START + 9 * Samples.MILLI, 1000, 1000));
            IntStream.of(0, 1, 3, 9)
                    .forEach(millis -> sink.write(Samples.entry("t", Samples.TEXT, millis, new byte[1])));
            sink.flush();
            Files.copy(source, folder.resolve("killed.mcap"));
        }

        try (Recording old = Recording.open(folder.resolve("killed.mcap"));
                RecordingWriter writer = RecordingWriter.create(folder.resolve("new.mcap"), DEFAULTS)) {
            old.messages(Selection.all(), Codec.bytes()).forEach(writer::write);
            assertThat(old.export(folder.resolve("cut.mcap"), Selection.all().until(at(3)), DEFAULTS)
                            .losses())
                    .isEqualTo(Map.of("t", 1L));
        }

        try (Recording migrated = Recording.open(folder.resolve("new.mcap"))) {
            assertThat(migrated.losses()).isEqualTo(Map.of("t", 6L));
            assertThat(migrated.clockSteps()).hasSize(1);
            assertThat(migrated.warnings()).singleElement().asString().contains("killed.mcap is cut off");
        }
    }
}
