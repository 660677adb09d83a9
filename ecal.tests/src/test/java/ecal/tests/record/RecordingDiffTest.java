package ecal.tests.record;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.record.Compression;
import ecal.record.RecordingWriter;
import ecal.record.WriteOptions;
import ecal.record.mcap.McapSink;
import ecal.record.model.Entry;
import ecal.record.model.Parts;
import ecal.record.model.Track;
import ecal.tests.harness.Child;
import ecal.tests.harness.Sandbox;
import ecal.tests.tools.Commands;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code ecal recording diff}. How payloads are compared is tested beside that code. */
class RecordingDiffTest {
    @TempDir
    Path folder;

    @AutoClose
    private final Sandbox sandbox = Sandbox.create();

    private Instant now = Drives.START;

    @Test
    void namesTheFirstDifferenceOfEachTopic() {
        Path a = write("a.mcap", "same=1", "\033[2J=1", "word=one", "word=two", "word=x", "short=1", "noise=1");
        Path b = write("b.mcap", "word=one", "short=1", "short=2", "word=t\033o", "word=y", "same=1");

        assertThat(diff(1, a, b, "--exclude noi*").lines())
                .containsExactly(
                        "\\u001b[2J: different (messages: 1 in A, 0 in B): only A has message 1",
                        "same: equal (1 message)",
                        "short: different (messages: 1 in A, 2 in B): only B has message 2",
                        "word: different (3 messages): message 2, payload, byte 1: \"two\" in A, \"t\\u001bo\" in B");
    }

    @Test
    void timesCountOnlyWhenAskedFor() {
        Path a = write("a.mcap", "word=one", "other=1");
        Path b = write("measurement", "word=one", "other=2");

        assertThat(diff(0, a, b, "word").lines()).containsExactly("word: equal (1 message)");
        assertThat(diff(1, a, b, "--topic word --send-times --json").lines()).containsExactly("""
                {"topic":"word","result":"different","messages_a":1,"messages_b":1,"first":{"message":1,\
                "part":"send_time","field":null,"offset":null,"a":"2023-11-14T22:13:21Z","b":"2023-11-14T22:13:23Z"},\
                "problem":null}""");
    }

    @Test
    void whatIsNotWholeIsNeitherEqualNorDifferent() throws IOException {
        String bytes = Files.readString(write("a.mcap", "word=precious"), StandardCharsets.ISO_8859_1);
        Path cut = save("cut.mcap", bytes.substring(0, bytes.length() - 20));
        Path damaged = save("damaged.mcap", bytes.replace("precious", "previous"));

        assertThat(diff(5, cut, cut, "word").lines()).containsExactly("word: unknown (1 message); A may be incomplete");
        assertThat(diff(5, damaged, damaged, "word").lines())
                .containsExactly("word: unknown (0 messages); parts of a recording are unreadable");
        assertThat(diff(5, save("empty.mcap", ""), cut, "word").lines()).isEmpty();
    }

    @Test
    void aLossLeavesItsTopicUnknownAndACopyChangesNothing() throws IOException {
        Path twice = Files.createDirectory(folder.resolve("twice"));
        Files.copy(heard(twice.resolve("1.mcap"), 0, Map.of()), twice.resolve("2.mcap"));
        Path lossy = heard(folder.resolve("lossy.mcap"), 3, Map.of("lossy", 6L));

        assertThat(diff(5, twice, lossy, "--tolerance 5").lines())
                .containsExactly(
                        "lossy: unknown (0 messages); the recorder of B has lost 6",
                        "whole: different (1 message): message 1, filter id: 0 in A, 3 in B");
    }

    @Test
    void topicsInAnotherOrderNeedNotFitIntoTheHeap() {
        Path a = frames("a.mcap", List.of("left", "right"));
        Path b = frames("b.mcap", List.of("right", "left"));

        Child diff =
                Commands.run(Commands.jvm(sandbox).option("-Xmx16m"), 0, "recording diff", a.toString(), b.toString());

        assertThat(diff.lines()).containsExactly("left: equal (100 messages)", "right: equal (100 messages)");
    }

    /** The public writer gives no publisher, filter id or loss. */
    private static Path heard(Path file, long filterId, Map<String, Long> losses) {
        try (McapSink sink = new McapSink(file, false, new Parts(Long.MAX_VALUE, Long.MAX_VALUE), "", () -> false)) {
            Track track = Track.of("whole", DataType.NONE, new EntityId(5, 1, "host"), 0);
            sink.write(new Entry(track, 1, 1, 1, filterId, new byte[1], 0, 1));
            sink.addLosses(losses);
        }
        return file;
    }

    private Path frames(String name, List<String> topics) {
        try (RecordingWriter writer = RecordingWriter.create(folder.resolve(name), WriteOptions.defaults())) {
            for (String topic : topics) {
                for (int i = 0; i < 100; i++) {
                    writer.write(
                            topic,
                            Codec.bytes(),
                            tick(),
                            Arrays.copyOf((topic + i).getBytes(StandardCharsets.UTF_8), 100_000));
                }
            }
        }
        return folder.resolve(name);
    }

    /** Each message is given as {@code topic=text}. */
    private Path write(String name, String... messages) {
        WriteOptions plain = WriteOptions.defaults().compression(Compression.NONE);
        try (RecordingWriter writer = RecordingWriter.create(folder.resolve(name), plain)) {
            for (String message : messages) {
                writer.write(message.split("=")[0], Codec.string(), tick(), message.split("=")[1]);
            }
        }
        return folder.resolve(name);
    }

    private Instant tick() {
        now = now.plusSeconds(1);
        return now;
    }

    private Path save(String name, String bytes) throws IOException {
        return Files.writeString(folder.resolve(name), bytes, StandardCharsets.ISO_8859_1);
    }

    private Child diff(int exitCode, Path a, Path b, String options) {
        return Commands.run(sandbox, exitCode, "recording diff " + a + " " + b + " " + options);
    }
}
