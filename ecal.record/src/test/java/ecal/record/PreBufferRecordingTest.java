package ecal.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.pubsub.Publisher;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PreBufferRecordingTest {
    private static final Duration WAIT = Duration.ofSeconds(20);

    @AutoClose
    private final Ecal ecal = Ecal.initialize("test", Configuration.isolated());

    @AutoClose
    private final PreBuffer buffer = PreBuffer.start(
            ecal, Duration.ofMinutes(1), end -> !end.name().equals("unwanted"), WriteOptions.defaults());

    @TempDir
    Path folder;

    @Test
    void whileMessagesFlowARecordingJoinsTheSavedBufferAndEndsWithoutALoss() {
        Publisher<String> publisher = publisher("t");
        AtomicBoolean flowing = new AtomicBoolean(true);
        CompletableFuture<Void> sender = CompletableFuture.runAsync(() ->
                IntStream.iterate(0, _ -> flowing.get(), i -> i + 1).forEach(i -> publisher.send(String.valueOf(i))));
        await().pollInterval(Duration.ofMillis(1)).until(() -> buffer.messageCount() > 10);

        Recorder recorder = buffer.record(folder.resolve("after.mcap"));
        try (recorder) {
            buffer.save(folder.resolve("before.mcap"));
            await().pollInterval(Duration.ofMillis(1))
                    .until(() -> recorder.tallies().containsKey("t"));
        }
        flowing.set(false);
        sender.join();

        List<String> values = values(folder);
        assertThat(values)
                .hasSizeGreaterThan(values(folder.resolve("after.mcap")).size())
                .isEqualTo(IntStream.range(0, values.size())
                        .mapToObj(String::valueOf)
                        .toList());
        assertThat(recorder.tallies().get("t").lost()).isZero();
    }

    @Test
    void aRecorderGetsNewTopicsAndEndsWithItsBuffer() {
        ecal.publisher("unwanted", Codec.string());
        Path file = folder.resolve("drive.mcap");
        try (Recorder _ = buffer.record(file)) {
            publisher("late").send("x");
            buffer.stop();

            await().pollInterval(Duration.ofMillis(5)).untilAsserted(() -> {
                try (Recording recording = Recording.open(file)) {
                    assertThat(recording.warnings()).isEmpty();
                }
            });
        }
        assertThat(values(file)).containsExactly("x");
        assertThat(buffer.tallies()).containsOnlyKeys("late");
        assertThatIllegalStateException().isThrownBy(() -> buffer.record(folder.resolve("other.mcap")));
    }

    @Test
    void aShorterSpanForgetsAtOnce() {
        Instant start = Instant.now().plusSeconds(10);
        AtomicReference<Instant> now = new AtomicReference<>(start);
        ecal.time().setClock(now::get);
        Publisher<String> publisher = publisher("t");
        for (int second = 0; second < 10; second++) {
            now.set(start.plusSeconds(second));
            publisher.send("x");
        }
        assertThat(buffer.messageCount()).isEqualTo(10);

        buffer.setSpan(Duration.ofMillis(3500));

        assertThat(buffer.messageCount()).isEqualTo(4);
        assertThat(buffer.length()).hasSeconds(3);
    }

    private Publisher<String> publisher(String topic) {
        Publisher<String> publisher =
                ecal.publisher(topic, Codec.string(), options -> options.acknowledgeTimeout(WAIT));
        assertThat(publisher.awaitSubscribers(1, WAIT)).isTrue();
        return publisher;
    }

    private static List<String> values(Path path) {
        try (Recording recording = Recording.open(path)) {
            return recording
                    .messages(Selection.all(), Codec.string())
                    .map(Message::value)
                    .toList();
        }
    }
}
