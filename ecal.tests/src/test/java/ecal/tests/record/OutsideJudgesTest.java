package ecal.tests.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.protobuf.Protobuf;
import ecal.examples.person.pb.Person;
import ecal.record.Attachment;
import ecal.record.Channel;
import ecal.record.Message;
import ecal.record.Metadata;
import ecal.record.Recording;
import ecal.record.Selection;
import ecal.record.WriteOptions;
import ecal.tests.harness.NeedsWheel;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What we write, others read, and the other way round. */
@NeedsWheel
class OutsideJudgesTest {
    private static final DataType SCAN = DataType.of("demo/Scan", "cdr", "float32[] ranges".getBytes(UTF_8));
    private static final List<String> PAYLOADS = IntStream.range(0, 3000)
            .mapToObj(i -> ("<" + i + ">").repeat(i % 50))
            .toList();
    private static final Codec<String> SCANS =
            Codec.of(SCAN, text -> text.getBytes(UTF_8), bytes -> new String(bytes, UTF_8));

    @TempDir
    Path folder;

    @Test
    void pythonDecodesRecordedProtobufByBothOfItsReaders() {
        List<Person> people = IntStream.range(0, 3000)
                .mapToObj(i -> Person.newBuilder()
                        .setId(i + 1)
                        .setName("x".repeat(i == 9 ? 1_100_000 : 400))
                        .build())
                .toList();
        Path file = Drives.record(
                folder.resolve("people.mcap"),
                "people",
                Protobuf.codec(Person.getDefaultInstance()),
                people,
                Duration.ofMillis(1));

        List<String> lines = Judges.run("read-mcap", file);

        assertThat(lines).hasSize(3003).endsWith("summary 3000 ['pb.People.Person']", "channels ['people']");
        for (int i = 0; i < people.size(); i++) {
            String end = "|%d|%d|%d|id: %d name: \"%s\""
                    .formatted(
                            Drives.START.plusMillis(i).toEpochMilli() * 1_000_000,
                            1000 * (i + 1),
                            i + 1,
                            i + 1,
                            people.get(i).getName());
            assertThat(lines.get(i))
                    .startsWith("people|protobuf|pb.People.Person/protobuf/")
                    .endsWith(end);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"zstd", "lz4", "plain", "unindexed", "unchunked"})
    void whatPythonWritesIsReadInOrder(String style) {
        Path file = folder.resolve("foreign.mcap");
        Judges.run("write-mcap", file, style);

        assertThat(Drives.values(file, SCANS)).isEqualTo(PAYLOADS);
        try (Recording recording = Recording.open(file)) {
            assertThat(recording.channels())
                    .extracting(Channel::topic, Channel::type, Channel::messageCount)
                    .containsExactly(
                            tuple("/scan", SCAN, 1500L),
                            tuple("/scan", SCAN, 1500L),
                            tuple("/silent", DataType.of("", "json"), 0L));
            assertThat(recording.attachments())
                    .extracting(Attachment::name, attachment -> new String(attachment.read(), UTF_8))
                    .containsExactly(tuple("map.pgm", "P5"));
            assertThat(recording.metadata()).containsExactly(new Metadata("vehicle", Map.of("name", "rover")));
        }
    }

    @Test
    void aForeignFileKeepsEverythingWhenItIsConverted() {
        Path file = folder.resolve("foreign.mcap");
        Judges.run("write-mcap", file, "lz4");

        assertThat(Judges.run("read-mcap", Drives.export(file, folder.resolve("ours.mcap"))))
                .isEqualTo(Judges.run("read-mcap", file))
                .contains(
                        "profile ros2",
                        "summary 3000 ['demo/Scan', 'demo/Unused']",
                        "channels ['/scan', '/scan', '/silent']");
    }

    @Test
    void theWheelReadsOurMeasurementWithAllItsTies() throws Exception {
        Path file = Drives.record(folder.resolve("scans.mcap"), "/scan, 1", SCANS, PAYLOADS, Duration.ZERO);

        List<String> lines = Judges.run("read-measurement", Drives.export(file, folder.resolve("measurement")));

        List<String> expected =
                new ArrayList<>(List.of("version 5.0", "/scan, 1|cdr:demo/Scan|" + Judges.digest(SCAN.descriptor())));
        for (int i = 0; i < PAYLOADS.size(); i++) {
            expected.add("/scan, 1|%d|%d|%s"
                    .formatted(
                            Drives.START.toEpochMilli() * 1000 + i,
                            i + 1,
                            Judges.digest(PAYLOADS.get(i).getBytes(UTF_8))));
        }
        assertThat(lines).isEqualTo(expected);
    }

    @Test
    void theWheelsMeasurementIsRead() {
        Judges.run("write-measurement", folder);

        assertThat(Drives.values(folder, SCANS)).isEqualTo(PAYLOADS);
        try (Recording recording = Recording.open(folder)) {
            assertThat(recording.channels())
                    .extracting(Channel::topic, Channel::type)
                    .containsExactly(tuple("/scan", SCAN));
            Instant time = Drives.START.plusNanos(2_345_000);
            assertThat(recording
                            .messages(Selection.all().from(time), SCANS)
                            .findFirst()
                            .orElseThrow())
                    .extracting(Message::receiveTime, Message::sendTime, Message::clock, Message::value)
                    .containsExactly(time, Instant.EPOCH.plusNanos(7000), 2345L, PAYLOADS.get(2345));
        }
    }

    @Test
    void everyVersionIsReadWithTheColumnsThatItHas() {
        Judges.run("write-variants", folder, "2,3,4,5,6");
        for (int version = 2; version <= 6; version++) {
            try (Recording recording = Recording.open(folder.resolve(version + ".hdf5"))) {
                assertThat(recording.messages(Selection.topics("a/b"), Codec.string()))
                        .extracting(
                                Message::value,
                                message -> message.sendTime().getNano(),
                                Message::clock,
                                Message::filterId,
                                message -> message.channel().publisher().map(EntityId::number))
                        .containsExactly(tuple(
                                "hi",
                                version < 4 ? 10_000 : 9000,
                                version < 3 ? 0L : 3L,
                                version < 5 ? 0L : 4L,
                                version < 6 ? Optional.empty() : Optional.of(0xf000000000000001L)));
            }
        }
    }

    @Test
    void featuresOutsideTheSubsetAreRefusedByName() {
        Map<String, String> names = Map.of(
                "gzip",
                "compression",
                "chunks",
                "chunked",
                "strings",
                "variable length",
                "endian",
                "big-endian",
                "7",
                "version 7.0");
        Judges.run("write-variants", folder, String.join(",", names.keySet()));

        names.forEach((style, name) -> assertThatThrownBy(
                        () -> Drives.values(folder.resolve(style + ".hdf5"), Codec.string()))
                .isInstanceOf(EcalException.class)
                .hasMessageContainingAll(style + ".hdf5", name));
    }

    /** HDF5 2 writes the structures of 1.8 by default. So many messages need a deep tree, and tables within the heap's table. */
    @Test
    void readsMeasurementsWithTheNewerStructuresOfHdf5() {
        Judges.run("write-variants", folder, "latest,v108,many");

        for (String style : List.of("latest", "v108")) {
            assertThat(Drives.values(folder.resolve(style + ".hdf5"), Codec.string()))
                    .containsExactly("hi");
        }
        assertThat(Drives.values(folder.resolve("many.hdf5"), Codec.bytes()))
                .map(String::new)
                .isEqualTo(IntStream.range(0, 4000).mapToObj(String::valueOf).toList());
        try (Recording recording = Recording.open(folder.resolve("many.hdf5"))) {
            assertThat(recording.channels().getFirst().type().descriptorSize()).isEqualTo(100_000);
        }
    }

    @Test
    void readsAWideZstdWindowAndAChannelThatOnlyTheSummaryHas() {
        Path file = folder.resolve("bag.mcap");
        Judges.run("write-bag", file);

        try (Recording recording = Recording.open(file)) {
            recording.export(folder.resolve("copy.mcap"), Selection.all(), WriteOptions.defaults());
        }
        try (Recording copy = Recording.open(folder.resolve("copy.mcap"))) {
            assertThat(copy.channels())
                    .extracting(channel -> channel.topic() + " " + channel.messageCount())
                    .containsExactlyInAnyOrder("/busy 3", "/silent 0");
        }
    }
}
