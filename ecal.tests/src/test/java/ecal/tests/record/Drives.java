package ecal.tests.record;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.record.Message;
import ecal.record.Recorder;
import ecal.record.Recording;
import ecal.record.Selection;
import ecal.record.WriteOptions;
import ecal.tests.harness.Nodes;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;

/** Makes recordings through the public API. */
public final class Drives {
    static final Instant START = Instant.ofEpochSecond(1_700_000_000);

    private Drives() {}

    /** Records values on a topic, with receive times a step apart and the send times 1, 2 and so on. */
    static <T> Path record(Path file, String topic, Codec<T> codec, List<T> values, Duration step) {
        try (Nodes nodes = new Nodes()) {
            Ecal ecal = nodes.start("drive");
            AtomicReference<Instant> now = new AtomicReference<>(START);
            ecal.time().setClock(now::get);
            try (Recorder _ = Recorder.start(ecal, file, Selection.topics(topic), WriteOptions.defaults())) {
                Publisher<T> publisher = Nodes.connected(
                        ecal.publisher(topic, codec, options -> options.acknowledgeTimeout(Nodes.WAIT)), 1);
                long number = 0;
                for (T value : values) {
                    assertThat(publisher.send(value, SendOptions.defaults().timeMicros(++number)))
                            .isEqualTo(SendResult.SENT);
                    now.set(now.get().plus(step));
                }
            }
        }
        return file;
    }

    public static <T> List<T> values(Path path, Codec<T> codec) {
        try (Recording recording = Recording.open(path)) {
            return recording
                    .messages(Selection.all(), codec)
                    .map(Message::value)
                    .toList();
        }
    }

    static Path export(Path source, Path target) {
        try (Recording recording = Recording.open(source)) {
            assertThat(recording
                            .export(target, Selection.all(), WriteOptions.defaults())
                            .damage())
                    .isEmpty();
        }
        return target;
    }

    static List<String> numbers(int count) {
        return IntStream.range(0, count).mapToObj(String::valueOf).toList();
    }
}
