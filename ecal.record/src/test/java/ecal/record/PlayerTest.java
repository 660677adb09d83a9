package ecal.record;

import static ecal.record.Samples.MILLI;
import static ecal.record.Samples.START;
import static ecal.record.Samples.TEXT;
import static ecal.record.Samples.at;
import static ecal.record.Samples.mcap;
import static ecal.record.Samples.node;
import static ecal.record.Samples.numbered;
import static ecal.record.Samples.numbers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Overflow;
import ecal.api.core.DataType;
import ecal.api.pubsub.Subscriber;
import ecal.record.model.Entry;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlayerTest {
    private static final Duration WAIT = Duration.ofSeconds(20);
    private static final long HOUR = 3_600_000;
    private static final PlayOptions LOSSLESS = PlayOptions.defaults().lossless(true);

    private final Ecal ecal = node();
    private final List<String> received = new CopyOnWriteArrayList<>();

    @TempDir
    Path folder;

    private Recording recording;

    @AfterEach
    void closeAll() {
        ecal.close();
        recording.close();
    }

    @Test
    void playsAPartUnderAnotherNameWithItsTypeAndSendTimes() {
        Subscriber<String> subscriber = ecal.subscriber("new", Codec.string());
        try (Player player = open(
                numbered("old", 10, HOUR),
                Selection.all().from(at(2 * HOUR)).until(at(4 * HOUR)),
                LOSSLESS.rename("old", "new"))) {
            player.play();
            assertThat(player.awaitEnd(WAIT)).isTrue();
            assertThat(player.status().sent()).isEqualTo(3);
            for (long i = 2; i <= 4; i++) {
                List<Object> expected = List.of(String.valueOf(i), TEXT, (START + i * HOUR * MILLI) / 1000 - 5);
                assertThat(subscriber.poll(
                                WAIT,
                                sample -> assertThat(List.of(sample.value(), sample.type(), sample.timeMicros()))
                                        .isEqualTo(expected)))
                        .isTrue();
            }
        }
    }

    @Test
    void stepsAndSeeksMoveTheClock() {
        listen();
        try (Player player = open(numbered("n", 10, HOUR), Selection.all(), PlayOptions.defaults())) {
            InstantSource clock = player.clock();
            assertThat(player.step() && player.step()).isTrue();
            assertThat(clock.instant()).isEqualTo(at(HOUR));
            player.seek(at(8 * HOUR + 1));
            assertThat(clock.instant()).isEqualTo(at(8 * HOUR + 1));
            assertThat(List.of(player.step(), player.step())).containsExactly(true, false);
            player.seek(Instant.MIN);
            assertThat(player.step()).isTrue();
            player.seek(Instant.MAX);
            assertThat(player.awaitEnd(WAIT)).isTrue();
            await().atMost(WAIT).until(() -> received.equals(List.of("0", "1", "9", "0")));
        }
    }

    @Test
    void theClockRunsBetweenMessagesStandsInAPauseAndFollowsTheSpeed() {
        listen();
        try (Player player = open(numbered("n", 3, HOUR), Selection.all(), PlayOptions.defaults())) {
            player.play();
            await().atMost(WAIT).until(() -> player.clock().instant().isAfter(at(20)));
            player.pause();
            Instant paused = player.clock().instant();
            player.setSpeed(36_000);
            assertThat(player.awaitEnd(Duration.ofMillis(250))).isFalse();
            assertThat(player.clock().instant()).isEqualTo(paused);
            assertThat(received).containsExactly("0");

            long start = System.nanoTime();
            player.play();
            assertThat(player.awaitEnd(WAIT)).isTrue();
            assertThat(System.nanoTime() - start).isGreaterThan(195 * MILLI);
            assertThat(player.clock().instant()).isEqualTo(at(2 * HOUR));
        }
    }

    @Test
    void aLoopGoesRoundAndAnEmptyOneEnds() {
        listen();
        try (Player player = open(numbered("n", 3, 1), Selection.all(), LOSSLESS.loop(true))) {
            player.play();
            await().atMost(WAIT).until(() -> received.size() >= 7);
        }
        assertThat(received).startsWith("0", "1", "2", "0", "1", "2", "0");
        try (Player player = Player.open(ecal, recording, Selection.topics("absent"), LOSSLESS.loop(true))) {
            player.play();
            assertThat(player.awaitEnd(WAIT)).isTrue();
            assertThat(player.status().warnings()).containsExactly(Recording.NOTHING_SELECTED);
        }
    }

    @Test
    void losslessWaitsForAStuckSubscriberAndCanStillBeClosed() {
        Subscriber<String> stuck = ecal.subscriber("n", Codec.string(), options -> options.queue(2, Overflow.BLOCK));
        Player player = open(numbered("n", 100, 1), Selection.all(), LOSSLESS);
        try (player) {
            player.play();
            for (int i = 0; i < 50; i++) {
                assertThat(stuck.poll(WAIT, sample -> received.add(sample.value())))
                        .isTrue();
            }
            assertThat(player.awaitEnd(Duration.ofMillis(100))).isFalse();
        }
        assertThat(received).isEqualTo(numbers(0, 50));
        assertThat(player.status().sent()).isBetween(50L, 53L);
        assertThat(player.step()).isFalse();
    }

    @Test
    void messagesWithoutASubscriberAreNotCalledSent() {
        try (Player player = open(numbered("n", 5, 1), Selection.all(), LOSSLESS)) {
            assertThat(player.awaitSubscribers(1, Duration.ofMillis(30))).isFalse();
            player.play();
            assertThat(player.awaitEnd(WAIT)).isTrue();
            assertThat(player.status()).returns(0L, PlayStatus::sent).returns(5L, PlayStatus::unheard);
        }
    }

    @Test
    void aSubscriberThatRefusesTheTypeIsNamedAndNotAwaitedForEver() {
        ecal.onError(_ -> {});
        ecal.subscriber("n", Codec.of(DataType.of("Other", "proto"), bytes -> bytes, Function.<byte[]>identity()));
        try (Player player = open(numbered("n", 5, 1), Selection.all(), LOSSLESS)) {
            player.play();
            assertThat(player.awaitEnd(WAIT)).isTrue();
            assertThat(player.status().warnings()).singleElement().asString().contains("0 of 1 subscribers of 'n'");
        }
    }

    @Test
    void closingTheRecordingFailsThePlayer() {
        try (Player player = open(numbered("n", 5, 1), Selection.all(), LOSSLESS)) {
            recording.close();
            player.play();
            assertThatThrownBy(() -> player.awaitEnd(WAIT)).hasMessageContaining("recording is closed");
        }
    }

    private void listen() {
        ecal.subscriber("n", Codec.string()).onMessage(sample -> received.add(sample.value()));
    }

    private Player open(List<Entry> entries, Selection selection, PlayOptions options) {
        recording = Recording.open(mcap(folder, entries));
        return Player.open(ecal, recording, selection, options);
    }
}
