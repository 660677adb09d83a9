package ecal.record;

import static ecal.record.Samples.TEXT;
import static ecal.record.Samples.at;
import static ecal.record.Samples.entry;
import static ecal.record.Samples.mcap;
import static ecal.record.Samples.numbered;
import static ecal.record.Samples.read;
import static ecal.record.Samples.seen;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import ecal.record.Samples.Seen;
import ecal.record.model.Entry;
import ecal.record.model.Track;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordingTest {
    @TempDir
    Path folder;

    @Test
    void messagesAreDecodedByAnyCodecAndMayBeKept() {
        Path file = mcap(
                folder,
                List.of(
                        entry("n", DataType.NONE, 0, new byte[] {1, 2, 3}),
                        entry("n", DataType.NONE, 1, new byte[] {7, 0, 0, 0, 0, 0, 0, 0}),
                        entry("n", DataType.NONE, 2, new byte[0])));
        List<Message<MemorySegment>> kept;
        try (Recording recording = Recording.open(file)) {
            kept = recording.messages(Selection.all(), Codec.segment()).toList();
        }

        List<MemorySegment> values = kept.stream().map(Message::value).toList();

        assertThat(values.get(0).asByteBuffer()).isEqualTo(ByteBuffer.wrap(new byte[] {1, 2, 3}));
        assertThat(values.get(1).get(ValueLayout.JAVA_LONG, 0)).isEqualTo(7);
        assertThat(values.get(2).byteSize()).isZero();
    }

    @Test
    void aWrongCodecNamesTheTopic() {
        try (Recording recording =
                Recording.open(mcap(folder, List.of(entry("pose", DataType.of("Pose", "proto"), 0, new byte[1]))))) {
            Message<String> message = recording
                    .messages(Selection.all(), Codec.string())
                    .findFirst()
                    .orElseThrow();
            assertThatThrownBy(message::value)
                    .isInstanceOf(TypeMismatchException.class)
                    .hasMessageContainingAll("'pose'", "proto:Pose");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "cam/*,cam/a/b,true",
        "cam/*,cam,false",
        "*,x,true",
        "a?c,a😀c,true",
        "a?c,ac,false",
        "*a*b,xaab,true",
        "*a*b,xaba,false",
        "a.c,abc,false",
        "[a],[a],true"
    })
    void patternsAreGlobs(String pattern, String topic, boolean matches) {
        assertThat(Selection.topics(pattern).includes(topic)).isEqualTo(matches);
        assertThat(Selection.all().except(pattern).includes(topic)).isNotEqualTo(matches);
    }

    @Test
    void manyFilesAreMergedOnceEachWithFewDescriptors() throws IOException {
        List<Entry> entries = numbered("n", 400, 1);
        for (int part = 0; part < 40; part++) {
            int own = part;
            mcap(
                    folder.resolve(part + ".mcap"),
                    entries.stream().filter(entry -> entry.clock() % 40 == own).toList(),
                    2,
                    false);
        }
        try (Recording recording = Recording.open(folder, folder.resolve("3.mcap"))) {
            assertThat(recording.messages(Selection.all(), Codec.bytes()).map(Seen::of))
                    .isEqualTo(seen(entries));
            assertThat(recording.channels()).singleElement().returns(400L, Channel::messageCount);
            assertThat(List.of(recording.start(), recording.end())).containsExactly(at(0), at(399));
            assertThat(openFiles()).isBetween(1L, 16L);
        }
        assertThat(openFiles()).isZero();
    }

    @Test
    void moreChannelsThanMcapHasIdsGoOnInAnotherFile() {
        Track track = Track.of("n", TEXT, null, 0);
        List<Entry> entries = IntStream.range(0, 66_000)
                .mapToObj(i -> new Entry(track, i, i, i, i, new byte[0], 0, 0))
                .toList();
        mcap(folder.resolve("many.mcap"), entries, 100_000, false);

        assertThat(folder.resolve("many_1.mcap")).exists();
        assertThat(read(folder)).isEqualTo(seen(entries));
    }

    @Test
    void anInterruptDoesNotCloseTheRecording() {
        try (Recording recording = Recording.open(mcap(folder, numbered("n", 20, 1)))) {
            Thread.currentThread().interrupt();
            assertThatThrownBy(() -> recording.export(folder.resolve("out"), Selection.all(), WriteOptions.defaults()))
                    .hasMessageContaining("interrupted");
            assertThat(Thread.interrupted()).isTrue();
            assertThat(folder.toFile().list()).containsExactly("sample.mcap");
            assertThat(recording.messages(Selection.all(), Codec.bytes())).hasSize(20);
        }
    }

    @Test
    void aClosedRecordingSaysSo() {
        Recording recording = Recording.open(mcap(folder, numbered("n", 20, 1)));
        Stream<Message<byte[]>> messages = recording.messages(Selection.all(), Codec.bytes());
        recording.close();
        assertThatThrownBy(messages::toList)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("closed");
    }

    private long openFiles() throws IOException {
        return Stream.of(Path.of("/proc/self/fd").toFile().listFiles())
                .filter(link -> {
                    try {
                        return Files.readSymbolicLink(link.toPath()).startsWith(folder);
                    } catch (IOException _) {
                        return false;
                    }
                })
                .count();
    }
}
