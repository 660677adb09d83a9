package ecal.record;

import static ecal.record.Samples.MILLI;
import static ecal.record.Samples.START;
import static ecal.record.Samples.TEXT;
import static ecal.record.Samples.at;
import static ecal.record.Samples.export;
import static ecal.record.Samples.mcap;
import static ecal.record.Samples.read;
import static ecal.record.Samples.seen;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.record.Samples.Seen;
import ecal.record.model.Entry;
import ecal.record.model.Track;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class RoundTripTest {
    private static final List<String> TOPICS = List.of("a", "/robot/ärm,1 100%", "7", ".", "0");

    @Property(seed = "16", tries = 40)
    void randomRecordingsSurviveBothFormatsSplittingAndSeeking(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        List<Entry> entries = randomEntries(random);
        List<Seen> expected = seen(entries).stream()
                .sorted(Comparator.comparingLong(Seen::receiveTime))
                .toList();
        Path folder = Files.createTempDirectory("round-trip");
        try {
            Path first = mcap(folder.resolve("first.mcap"), entries, 1 + random.nextInt(50), random.nextBoolean());
            WriteOptions options =
                    WriteOptions.defaults().keepTies(true).splitAtBytes(random.nextLong(100_000, 1_000_000));
            Path parts = Files.createDirectory(folder.resolve("parts"));
            export(first, parts.resolve("again.mcap"), options.splitEvery(Duration.ofMillis(random.nextLong(50, 400))));
            export(first, folder.resolve("measurement"), options);
            long from = random.nextLong(200);
            Selection part = Selection.all().except("a").from(at(from)).until(at(from + 50));
            List<Seen> expectedPart = expected.stream()
                    .filter(message -> !message.topic().equals("a"))
                    .filter(message -> message.receiveTime() >= START + from * MILLI
                            && message.receiveTime() <= START + (from + 50) * MILLI)
                    .toList();

            for (Path copy : List.of(first, parts)) {
                assertThat(read(copy)).isEqualTo(expected);
                assertThat(read(part, copy)).isEqualTo(expectedPart);
            }
            // A topic's second type has files of its own, so ties between types have no order.
            assertThat(byType(read(folder.resolve("measurement")))).isEqualTo(byType(expected));
            assertThat(byType(read(part, folder.resolve("measurement/measurement.ecalmeas"))))
                    .isEqualTo(byType(expectedPart));
        } finally {
            Samples.delete(folder);
        }
    }

    private static Map<DataType, List<Seen>> byType(List<Seen> messages) {
        assertThat(messages).isSortedAccordingTo(Comparator.comparingLong(Seen::receiveTime));
        return messages.stream().collect(Collectors.groupingBy(Seen::type));
    }

    private static List<Entry> randomEntries(Random random) {
        byte[] large = new byte[70_000];
        random.nextBytes(large);
        List<DataType> types = List.of(
                DataType.NONE,
                TEXT,
                DataType.of("std::string", ""),
                DataType.of("std::string", "base"),
                DataType.of("Wide", "proto", large),
                DataType.of("Cut", "", new byte[] {0, 1, 0}),
                DataType.of("Odd", "protobuf", new byte[] {9}));
        List<Track> tracks = new ArrayList<>();
        for (DataType type : types) {
            tracks.add(Track.of(
                    TOPICS.get(random.nextInt(TOPICS.size())), type, new EntityId(random.nextLong(), 1, "h"), 0));
        }
        List<Entry> entries = new ArrayList<>();
        for (int left = random.nextInt(600); left > 0; left--) {
            byte[] payload = new byte[random.nextInt(300) == 0 ? 1_200_000 : random.nextInt(40)];
            random.nextBytes(payload);
            long clock = random.nextInt(20) == 0 ? random.nextLong() : left;
            entries.add(new Entry(
                    tracks.get(random.nextInt(tracks.size())),
                    START + random.nextLong(200) * MILLI,
                    random.nextInt() * 1000L,
                    clock,
                    random.nextLong(-1, 2),
                    payload,
                    0,
                    payload.length));
        }
        return entries;
    }
}
