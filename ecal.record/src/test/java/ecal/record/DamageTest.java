package ecal.record;

import static ecal.record.Samples.at;
import static ecal.record.Samples.entry;
import static ecal.record.Samples.export;
import static ecal.record.Samples.mcap;
import static ecal.record.Samples.numbered;
import static ecal.record.Samples.read;
import static ecal.record.Samples.seen;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.record.Samples.Seen;
import ecal.record.model.Entry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DamageTest {
    private static final List<Entry> ENTRIES = IntStream.range(0, 12)
            .mapToObj(i -> entry(
                    i % 3 == 0 ? "a" : "b",
                    DataType.of("T", "proto", new byte[] {1, 2}),
                    i,
                    String.valueOf(i).repeat(20).getBytes(UTF_8)))
            .toList();

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void mcapCutAtEveryByteGivesAPrefix(boolean compress) throws IOException {
        byte[] whole = Files.readAllBytes(mcap(folder.resolve("whole.mcap"), ENTRIES, 3, compress));
        Set<Integer> lengths = new TreeSet<>();
        for (int size = 0; size < whole.length; size++) {
            Path cut = Files.write(folder.resolve("cut.mcap"), Arrays.copyOf(whole, size));
            if (size < 8) {
                assertThatThrownBy(() -> read(cut))
                        .isInstanceOf(EcalException.class)
                        .hasMessageContaining("cut.mcap");
                continue;
            }
            List<Seen> messages = read(cut);
            assertThat(messages).as("%d bytes", size).isEqualTo(seen(ENTRIES).subList(0, messages.size()));
            try (Recording recording = Recording.open(cut)) {
                assertThat(recording.messageCount()).isEqualTo(messages.size());
                assertThat(messages.size() == ENTRIES.size()
                                || !recording.warnings().isEmpty())
                        .isTrue();
            }
            lengths.add(messages.size());
        }
        assertThat(lengths).containsExactly(0, 3, 6, 9, 12);
    }

    @Test
    void hdf5CutAtEveryByteIsAnError() throws IOException {
        byte[] whole = Files.readAllBytes(hdf5());
        for (int size = 0; size < whole.length; size++) {
            Path cut = Files.write(folder.resolve("cut.hdf5"), Arrays.copyOf(whole, size));
            assertThatThrownBy(() -> read(cut))
                    .isInstanceOf(EcalException.class)
                    .hasMessageContainingAll("cut.hdf5", size < 96 ? "" : "cut off");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aChangedByteOfMcapChangesNoMessageAndNoLossGoesUnsaid(boolean compress) throws IOException {
        byte[] whole = Files.readAllBytes(mcap(folder.resolve("whole.mcap"), ENTRIES, 3, compress));
        for (int position = 8; position < whole.length; position++) {
            byte[] changed = whole.clone();
            changed[position] ^= 0x41;
            List<EcalException> damage = new ArrayList<>();
            try (Recording recording = Recording.open(Files.write(folder.resolve("changed.mcap"), changed))) {
                List<Seen> messages = recording
                        .messages(Selection.all(), Codec.bytes(), damage::add)
                        .map(Seen::of)
                        .toList();
                assertThat(messages)
                        .as("byte %d", position)
                        .isSubsetOf(seen(ENTRIES))
                        .hasSizeGreaterThanOrEqualTo(damage.isEmpty() ? 12 : 9);
            }
        }
    }

    @Test
    void aDamagedChunkFailsAPlainReadAndIsLeftOutOfARepair() throws IOException {
        Path file = mcap(folder.resolve("bad.mcap"), ENTRIES, 3, false);
        Files.writeString(file, Files.readString(file, ISO_8859_1).replace("4444", "4x44"), ISO_8859_1);

        assertThatThrownBy(() -> read(file)).hasMessageContainingAll("bad.mcap", "chunk at byte", "checksum");
        assertThat(read(Selection.all().from(at(6)), file)).hasSize(6);
        assertThat(export(file, folder.resolve("good.mcap"), WriteOptions.defaults())
                        .damage())
                .hasSize(1);
        assertThat(read(folder.resolve("good.mcap")))
                .extracting(Seen::clock)
                .containsExactly(1L, 2L, 3L, 7L, 8L, 9L, 10L, 11L, 12L);
    }

    @Test
    void anUnreadablePartOfAFolderIsNamed() throws IOException {
        Files.write(hdf5().resolveSibling("killed.hdf5"), new byte[500]);
        try (Recording recording = Recording.open(folder.resolve("m"))) {
            assertThat(recording.damage()).singleElement().asString().contains("killed.hdf5");
            assertThatThrownBy(() -> recording.messages(Selection.all(), Codec.bytes()))
                    .hasMessageContaining("killed.hdf5");
            assertThat(recording.messages(Selection.all(), Codec.bytes(), _ -> {}))
                    .hasSize(12);
        }
    }

    @Test
    void aFileThatShrinksWhileItIsReadIsAnError() throws IOException {
        Path file = mcap(folder.resolve("long.mcap"), numbered("n", 5000, 1), 1000, false);
        try (Recording recording = Recording.open(file)) {
            Files.write(file, new byte[0]);
            assertThatThrownBy(() ->
                            recording.messages(Selection.all(), Codec.bytes()).toList())
                    .hasMessageContaining("cut short");
        }
    }

    private Path hdf5() {
        return export(mcap(folder, ENTRIES), folder.resolve("m"), WriteOptions.defaults())
                .files()
                .getFirst();
    }
}
