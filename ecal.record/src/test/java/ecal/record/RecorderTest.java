package ecal.record;

import static ecal.record.Samples.MILLI;
import static ecal.record.Samples.START;
import static ecal.record.Samples.TEXT;
import static ecal.record.Samples.at;
import static ecal.record.Samples.node;
import static ecal.record.Samples.numbers;
import static ecal.record.Samples.read;
import static ecal.record.Samples.texts;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.core.DataType;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.record.Samples.Seen;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecorderTest {
    private static final Duration WAIT = Duration.ofSeconds(20);
    private static final WriteOptions DEFAULTS = WriteOptions.defaults();

    private final Ecal ecal = node();
    private final AtomicReference<Instant> now = new AtomicReference<>(at(0));

    @TempDir
    Path folder;

    private Path file;

    @BeforeEach
    void name() {
        file = folder.resolve("drive.mcap");
    }

    @AfterEach
    void closeNode() {
        ecal.close();
    }

    @Test
    void eachPublisherKeepsItsTypeTimesAndClock() {
        ecal.time().setClock(now::get);
        DataType other = DataType.of("Other", "proto", new byte[] {0, -1});
        Publisher<String> first;
        Publisher<String> second;
        try (Recorder _ = Recorder.start(ecal, file, Selection.topics("t"), DEFAULTS)) {
            first = publisher("t");
            second = ecal.publisher("t", Codec.of(other, text -> text.getBytes(UTF_8), _ -> ""));
            assertThat(second.awaitSubscribers(1, WAIT)).isTrue();
            first.send("x", acknowledged().timeMicros(5));
            second.send("", acknowledged().timeMicros(-6).filterId(9));
        }
        assertThat(read(file))
                .containsExactly(
                        new Seen("t", TEXT, START, 5000, 1, 0, ByteBuffer.wrap(new byte[] {'x'})),
                        new Seen("t", other, START, -6000, 1, 9, ByteBuffer.allocate(0)));
        try (Recording recording = Recording.open(file)) {
            assertThat(recording.channels())
                    .extracting(channel -> channel.publisher().orElseThrow())
                    .containsExactly(first.id(), second.id());
        }
    }

    @Test
    void topicsAreChosenByPatternAsTheyAppear() {
        try (Recorder recorder =
                Recorder.start(ecal, file, Selection.topics("cam/*", "named").except("*/raw"), DEFAULTS)) {
            assertThat(recorder.tallies()).containsOnlyKeys("named");
            ecal.publisher("cam/raw", Codec.string());
            ecal.publisher("other", Codec.string());
            publisher("cam/front").send("first");
            assertThat(recorder.tallies()).containsOnlyKeys("named", "cam/front");
        }
        assertThat(texts(file)).containsExactly("first");
    }

    @Test
    void splittingUnderLoadLosesNothing() {
        Recorder recorder = Recorder.start(
                ecal,
                file,
                Selection.topics("t"),
                DEFAULTS.splitAtBytes(100_000).compression(Compression.NONE));
        try (recorder) {
            Publisher<String> publisher = publisher("t");
            numbers(0, 30_000).forEach(publisher::send);
        }
        assertThat(recorder.files())
                .hasSizeGreaterThan(11)
                .allSatisfy(part -> assertThat(Files.size(part)).isLessThanOrEqualTo(100_100));
        assertThat(texts(folder)).isEqualTo(numbers(0, 30_000));
        assertThat(recorder.tallies().get("t"))
                .returns(30_000L, Tally::messages)
                .returns(0L, Tally::lost);
    }

    @Test
    void aClockThatStepsBackKeepsTheOrder() {
        ecal.time().setClock(now::get);
        try (Recorder _ = Recorder.start(ecal, file, Selection.topics("t"), DEFAULTS)) {
            Publisher<String> publisher = publisher("t");
            for (long millis : new long[] {1000, 10, 30}) {
                now.set(at(millis));
                publisher.send("", acknowledged());
            }
        }
        assertThat(read(file))
                .extracting(message -> (message.receiveTime() - START) / MILLI)
                .containsExactly(1000L, 1000L, 1020L);
    }

    @Test
    void aLoneMessageReachesTheFileWithoutClosing() {
        try (Recorder _ = Recorder.start(ecal, file, Selection.topics("t"), DEFAULTS)) {
            publisher("t").send("lone");
            await().atMost(WAIT).untilAsserted(() -> assertThat(texts(file)).containsExactly("lone"));
        }
    }

    /** A pipe that nobody reads is a disk that stands still. */
    @ParameterizedTest
    @ValueSource(strings = {"default", "never wait"})
    void aStalledDiskHoldsBackOnlyWhoeverAsksForThat(String mode) throws Exception {
        boolean waits = mode.equals("default");
        assertThat(new ProcessBuilder("mkfifo", file.toString()).start().waitFor())
                .isZero();
        CompletableFuture<Void> resume = new CompletableFuture<>();
        Path copy = folder.resolve("copy.mcap");
        FutureTask<Long> disk = new FutureTask<>(() -> {
            try (InputStream pipe = Files.newInputStream(file)) {
                resume.join();
                return Files.copy(pipe, copy);
            }
        });
        Thread.ofPlatform().daemon().start(disk);
        Recorder recorder = Recorder.start(
                ecal,
                file,
                Selection.all(),
                DEFAULTS.overwrite(true)
                        .memoryBytes(1 << 20)
                        .compression(Compression.NONE)
                        .neverWait(!waits));
        long promised = 0;
        try (recorder) {
            for (int size : new int[] {9000, 200_000}) {
                Publisher<String> free = ecal.publisher("free" + size, Codec.string());
                assertThat(free.awaitSubscribers(1, WAIT)).isTrue();
                numbers(0, 300)
                        .forEach(_ -> assertThat(free.send("f".repeat(size))).isEqualTo(SendResult.SENT));
            }
            Publisher<String> careful = publisher("careful");
            SendOptions patience = SendOptions.defaults().acknowledgeTimeout(waits ? Duration.ofMillis(300) : WAIT);
            SendResult result = SendResult.SENT;
            for (; promised < 300 && result == SendResult.SENT; promised++) {
                result = careful.send("c".repeat(9000), patience);
            }
            assertThat(result).isEqualTo(waits ? SendResult.NOT_ACKNOWLEDGED : SendResult.SENT);
            resume.complete(null);
        }
        disk.get();

        try (Recording recording = Recording.open(copy)) {
            assertThat(recording.losses()).containsKey("free200000");
            assertThat(recording.losses().containsKey("careful")).isEqualTo(!waits);
            for (String topic : List.of("free9000", "free200000", "careful")) {
                Tally tally = recorder.tallies().get(topic);
                assertThat(recording
                                .messages(Selection.topics(topic), Codec.bytes())
                                .count())
                        .isEqualTo(tally.messages());
                assertThat(recording.losses().getOrDefault(topic, 0L)).isEqualTo(tally.lost());
                assertThat(tally.messages() + tally.lost()).isEqualTo(topic.equals("careful") ? promised : 300);
            }
        }
    }

    @Test
    void anExistingFileIsKeptAndNothingStaysSubscribed() throws IOException {
        Files.writeString(file, "precious");

        assertThatThrownBy(() -> Recorder.start(ecal, file, Selection.topics("t"), DEFAULTS))
                .hasMessageContainingAll("drive.mcap", "exists");
        assertThat(file).hasContent("precious");
        // Monitoring lags a little, and has caught up once it shows a later change.
        ecal.publisher("later", Codec.string());
        await().atMost(WAIT)
                .until(() -> !ecal.monitoring().snapshot().publishers().isEmpty());
        assertThat(ecal.monitoring().snapshot().subscribers()).isEmpty();
    }

    @Test
    void aPreBufferSavesItsLastSecondsEachTime() {
        ecal.time().setClock(now::get);
        try (PreBuffer recent = PreBuffer.start(ecal, Duration.ofSeconds(3), Selection.topics("t"), DEFAULTS)) {
            Publisher<String> publisher = publisher("t");
            for (int second = 0; second < 10; second++) {
                now.set(at(1000L * second));
                publisher.send(String.valueOf(second), acknowledged());
            }
            assertThat(recent.save(file).warnings()).isEmpty();
            now.set(at(11_500));
            recent.save(folder.resolve("later.mcap"));
        }
        assertThat(texts(file)).isEqualTo(numbers(6, 10));
        assertThat(texts(folder.resolve("later.mcap"))).containsExactly("9");
    }

    @Test
    void aPreBufferThatIsShortOfMemoryCountsWhatItLacks() {
        ecal.time().setClock(now::get);
        try (PreBuffer recent = PreBuffer.start(
                ecal, Duration.ofSeconds(3), Selection.topics("t", "state"), DEFAULTS.memoryBytes(1 << 20))) {
            Publisher<String> publisher = publisher("t");
            Publisher<String> state = ecal.publisher("state", Codec.string(), options -> options.history(1));
            assertThat(state.awaitSubscribers(1, WAIT)).isTrue();
            state.send("kept", acknowledged());
            numbers(0, 300).forEach(_ -> publisher.send("x".repeat(10_000), acknowledged()));
            assertThat(recent.save(file).warnings()).singleElement().asString().contains("'t'", "lost");
        }
        try (Recording recording = Recording.open(file)) {
            assertThat(recording.messageCount())
                    .isBetween(40L, 105L)
                    .isEqualTo(301 - recording.losses().get("t"));
        }
    }

    @Test
    void closingOnAnInterruptedThreadStillTakesWhatIsOnItsWay() {
        try (Recorder _ = Recorder.start(ecal, file, Selection.topics("t"), DEFAULTS)) {
            numbers(0, 1000).forEach(publisher("t")::send);
            Thread.currentThread().interrupt();
        }
        assertThat(Thread.interrupted()).isTrue();
        assertThat(texts(file)).hasSize(1000);
    }

    @Test
    void aRecorderWhoseFileIsReplacedSaysSoAndLeavesTheNewOneAlone() {
        Recorder first = Recorder.start(ecal, file, Selection.topics("t"), DEFAULTS);
        try (Recorder _ = Recorder.start(ecal, file, Selection.topics("u"), DEFAULTS.overwrite(true))) {
            publisher("u").send("new");
            assertThatThrownBy(first::close).hasMessageContaining("moved, deleted or replaced");
        }
        assertThat(texts(file)).containsExactly("new");
    }

    @Test
    void aNodeThatClosesFirstStillHandsOverWhatWasSent() {
        try (Recorder _ = Recorder.start(ecal, file, Selection.all(), DEFAULTS)) {
            numbers(0, 4000).forEach(publisher("t")::send);
            ecal.close();
        }

        assertThat(texts(file)).isEqualTo(numbers(0, 4000));
    }

    @Test
    void aTopicThatOnlyHasASubscriberIsAwaitedButNotListed() {
        ecal.subscriber("t", Codec.string());
        try (Recorder recorder = Recorder.start(ecal, file, Selection.all(), DEFAULTS)) {
            await().atMost(WAIT)
                    .until(() -> ecal.monitoring().snapshot().subscribers().size() == 2);
            assertThat(recorder.tallies()).isEmpty();
        }
    }

    @Test
    void twoRecordersLetGoOfATopicThatHasGoneAndTakeItUpAgain() {
        try (Recorder recorder = Recorder.start(ecal, file, Selection.topics("job/*"), DEFAULTS);
                Recorder _ = Recorder.start(ecal, folder.resolve("other.mcap"), Selection.all(), DEFAULTS)) {
            for (String round : numbers(0, 2)) {
                await().atMost(WAIT)
                        .until(() -> ecal.monitoring().snapshot().subscribers().isEmpty());
                try (Publisher<String> publisher = publisher("job/1")) {
                    assertThat(publisher.awaitSubscribers(2, WAIT)).isTrue();
                    publisher.send(round, acknowledged());
                }
            }
            assertThat(recorder.tallies().get("job/1").messages()).isEqualTo(2);
        }

        assertThat(texts(file)).isEqualTo(numbers(0, 2));
    }

    @Test
    void aLeapOfTheClockNeitherSplitsNorEmptiesNorStallsARecording() {
        ecal.time().setClock(now::get);
        Duration leap = Duration.ofDays(100);
        Path incident = folder.resolve("incident.mcap");
        Recorder recorder = Recorder.start(ecal, file, Selection.topics("t"), DEFAULTS.splitEvery(Duration.ofHours(1)));
        try (recorder;
                PreBuffer recent = PreBuffer.start(ecal, Duration.ofMinutes(1), Selection.topics("t"), DEFAULTS)) {
            Publisher<String> publisher = publisher("t");
            assertThat(publisher.awaitSubscribers(2, WAIT)).isTrue();
            for (int i = 0; i < 4; i++) {
                now.set(at(i).plus(i < 2 ? Duration.ZERO : leap));
                publisher.send("" + i, acknowledged());
            }
            recent.save(incident);
        }
        Path copy = Samples.export(file, folder.resolve("copy.mcap"), DEFAULTS)
                .files()
                .getFirst();

        assertThat(recorder.files()).containsExactly(file);
        for (Path each : List.of(file, incident, copy)) {
            assertThat(texts(each)).isEqualTo(numbers(0, 4));
            try (Recording recording = Recording.open(each);
                    Player player = Player.open(ecal, recording, Selection.all(), PlayOptions.defaults())) {
                assertThat(recording.clockSteps())
                        .singleElement()
                        .satisfies(step -> assertThat(step.size()).isCloseTo(leap, WAIT));
                assertThat(recording.end()).isEqualTo(at(3).plus(leap));
                assertThat(recording.elapsed(recording.end())).isLessThan(WAIT);
                assertThat(recording.after(recording.elapsed(recording.end()))).isEqualTo(recording.end());
                player.play();
                assertThat(player.awaitEnd(WAIT)).isTrue();
                assertThat(player.clock().instant()).isEqualTo(recording.end());
            }
        }
    }

    @Test
    void aPreBufferKeepsALatchedMessageBeyondItsSpan() {
        ecal.time().setClock(now::get);
        Publisher<String> calibration = ecal.publisher("calibration", Codec.string(), options -> options.history(1));
        calibration.send("first");
        try (PreBuffer recent =
                PreBuffer.start(ecal, Duration.ofSeconds(3), Selection.topics("t", "calibration"), DEFAULTS)) {
            assertThat(calibration.awaitSubscribers(1, WAIT)).isTrue();
            calibration.send("second", acknowledged());
            now.set(at(60_000));
            publisher("t").send("late");
            recent.stop();
            assertThat(recent.save(file).losses()).isEmpty();
        }

        assertThat(texts(file)).containsExactly("second", "late");
        assertThat(read(file).getFirst())
                .returns(START, Seen::sendTime)
                .returns(START + 60_000 * MILLI, Seen::receiveTime);
    }

    @Test
    void theCopiesOfTwoRecordersMergeIntoOne() {
        Path other = folder.resolve("other.mcap");
        Publisher<String> publisher;
        try (Recorder first = Recorder.start(ecal, file, Selection.topics("t"), DEFAULTS.splitAtBytes(1000))) {
            publisher = publisher("t");
            numbers(0, 20).forEach(publisher::send);
            try (Recorder _ = Recorder.start(ecal, other, Selection.topics("t"), DEFAULTS)) {
                assertThat(publisher.awaitSubscribers(2, WAIT)).isTrue();
                numbers(20, 60).forEach(publisher::send);
                first.close();
                numbers(60, 80).forEach(publisher::send);
            }
        }

        assertThat(texts(folder)).containsExactlyInAnyOrderElementsOf(numbers(0, 80));
    }

    private Publisher<String> publisher(String topic) {
        Publisher<String> publisher =
                ecal.publisher(topic, Codec.string(), options -> options.reliability(Reliability.RELIABLE));
        assertThat(publisher.awaitSubscribers(1, WAIT)).isTrue();
        return publisher;
    }

    private static SendOptions acknowledged() {
        return SendOptions.defaults().acknowledgeTimeout(WAIT);
    }
}
