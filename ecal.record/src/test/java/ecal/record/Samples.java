package ecal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.core.DataType;
import ecal.record.mcap.McapSink;
import ecal.record.model.Entry;
import ecal.record.model.Nanos;
import ecal.record.model.Track;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes recordings for tests, and describes their messages as values. */
final class Samples {
    static final DataType TEXT = Codec.string().type();
    static final long START = 1_700_000_000_000_000_000L;
    static final long MILLI = 1_000_000;

    private Samples() {}

    /** All that a message says. */
    record Seen(
            String topic,
            DataType type,
            long receiveTime,
            long sendTime,
            long clock,
            long filterId,
            ByteBuffer payload) {
        static Seen of(Entry entry) {
            return new Seen(
                    entry.track().topic(),
                    entry.track().type(),
                    entry.receiveTime(),
                    entry.sendTime(),
                    entry.clock(),
                    entry.filterId(),
                    ByteBuffer.wrap(entry.array()));
        }

        static Seen of(Message<byte[]> message) {
            return new Seen(
                    message.channel().topic(),
                    message.channel().type(),
                    Nanos.of(message.receiveTime()),
                    Nanos.of(message.sendTime()),
                    message.clock(),
                    message.filterId(),
                    ByteBuffer.wrap(message.value()));
        }
    }

    static Entry entry(String topic, DataType type, long millis, byte[] payload) {
        return new Entry(
                Track.of(topic, type, null, 0),
                START + millis * MILLI,
                START + millis * MILLI - 5000,
                millis + 1,
                0,
                payload,
                0,
                payload.length);
    }

    /** Messages a step apart, each holding its number as text. */
    static List<Entry> numbered(String topic, int count, long stepMillis) {
        return IntStream.range(0, count)
                .mapToObj(i ->
                        entry(topic, TEXT, i * stepMillis, String.valueOf(i).getBytes(UTF_8)))
                .toList();
    }

    static Instant at(long millis) {
        return Nanos.toInstant(START + millis * MILLI);
    }

    static Path mcap(Path file, List<Entry> entries, int perChunk, boolean compress) {
        try (McapSink sink = new McapSink(file, true, WriteOptions.defaults().parts, "", () -> compress)) {
            for (int i = 0; i < entries.size(); i++) {
                sink.write(entries.get(i));
                if ((i + 1) % perChunk == 0) {
                    sink.flush();
                }
            }
        }
        return file;
    }

    static Path mcap(Path folder, List<Entry> entries) {
        return mcap(folder.resolve("sample.mcap"), entries, 7, true);
    }

    static Written export(Path source, Path target, WriteOptions options) {
        try (Recording recording = Recording.open(source)) {
            return recording.export(target, Selection.all(), options);
        }
    }

    static List<Seen> seen(List<Entry> entries) {
        return entries.stream().map(Seen::of).toList();
    }

    static List<Seen> read(Path... paths) {
        return read(Selection.all(), paths);
    }

    static List<Seen> read(Selection selection, Path... paths) {
        try (Recording recording = Recording.open(paths)) {
            return recording.messages(selection, Codec.bytes()).map(Seen::of).toList();
        }
    }

    static List<String> texts(Path path) {
        return read(path).stream()
                .map(message -> new String(message.payload().array(), UTF_8))
                .toList();
    }

    static List<String> numbers(int from, int to) {
        return IntStream.range(from, to).mapToObj(String::valueOf).toList();
    }

    /** A node without transports, which reaches only itself. */
    static Ecal node() {
        return Ecal.initialize(
                "test", Configuration.defaults().warmUp(false).set("registration.registration_refresh", "20"));
    }

    static void delete(Path folder) throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            for (Path path : all.toList().reversed()) {
                Files.delete(path);
            }
        }
    }
}
