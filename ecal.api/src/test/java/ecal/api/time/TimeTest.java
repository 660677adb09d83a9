package ecal.api.time;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.core.EcalException;
import ecal.api.core.Handle;
import ecal.api.core.LogLevel;
import ecal.api.logging.LogEntry;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TimeTest {
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static final Duration HOUR = Duration.ofHours(1);

    private final Ecal ecal = Ecal.initialize("time", Configuration.isolated().logging(o -> o.console(false)));
    private final Time time = ecal.time();
    private final BlockingQueue<EcalException> errors = new LinkedBlockingQueue<>();
    private final AtomicLong seconds = new AtomicLong(1000);
    private final AtomicLong readings = new AtomicLong();
    private final InstantSource simulated = () -> {
        readings.incrementAndGet();
        return Instant.ofEpochSecond(seconds.get());
    };

    @BeforeEach
    void collectErrors() {
        ecal.onError(errors::add);
    }

    @AfterEach
    void closeNode() {
        ecal.close();
        assertThat(errors).isEmpty();
    }

    @Test
    void theClockStampsMessagesAndLogEntriesUntilItIsReplaced() throws InterruptedException {
        BlockingQueue<LogEntry> entries = new LinkedBlockingQueue<>();
        ecal.log().onEntry(entries::add);
        time.setClock(simulated);

        ecal.log().write(LogLevel.INFO, "then");

        assertThat(sendTime()).isEqualTo(1_000_000_000L);
        assertThat(entries.poll(10, SECONDS).time()).isEqualTo(time.now()).isEqualTo(Instant.ofEpochSecond(1000));
        time.setClock(InstantSource.system());
        assertThat(Duration.between(time.now(), Instant.now()).abs()).isLessThan(PATIENCE);
    }

    @Test
    void aFailingClockIsReportedAndCostsNoMessage() {
        time.setClock(() -> {
            throw new IllegalStateException("unplugged");
        });

        assertThat(sendTime() / 1000).isBetween(System.currentTimeMillis() - 20_000, System.currentTimeMillis() + 1);
        ecal.close();
        assertThat(errors).isNotEmpty().allMatch(error -> error.getMessage().contains("unplugged"));
        errors.clear();
    }

    @Test
    void aTimerKeepsToItsGridAndMakesUpForNothing() throws InterruptedException {
        time.setClock(simulated);
        BlockingQueue<Long> runs = new LinkedBlockingQueue<>();
        time.every(Duration.ofSeconds(10), Duration.ofSeconds(5), () -> runs.add(seconds.get()));

        List.of(1004L, 1008L, 1014L, 1015L, 1059L, 1064L, 1065L, 500L, 509L, 510L)
                .forEach(this::moveClockTo);

        assertThat(runs).containsExactly(1008L, 1015L, 1059L, 1065L, 510L);
    }

    @Test
    void aTimerSurvivesItsTaskAndCanCloseItself() throws Exception {
        AtomicInteger runs = new AtomicInteger();
        CompletableFuture<Handle> timer = new CompletableFuture<>();
        CompletableFuture<Thread> thread = new CompletableFuture<>();
        timer.complete(time.every(Duration.ofMillis(1), () -> {
            if (runs.incrementAndGet() == 1) {
                throw new AssertionError("first run");
            }
            timer.join().close();
            thread.complete(Thread.currentThread());
        }));

        assertThat(errors.poll(10, SECONDS)).hasMessageContaining("first run");
        Thread worker = thread.get(10, SECONDS);
        ecal.close();
        assertThat(worker.join(PATIENCE)).isTrue();
        assertThat(runs).hasValue(2);
    }

    @Test
    void closingTheNodeEndsTimersAndSleeps() throws Exception {
        CompletableFuture<Thread> thread = new CompletableFuture<>();
        time.every(HOUR, () -> thread.complete(Thread.currentThread()));
        Thread worker = thread.get(10, SECONDS);
        CompletableFuture<Boolean> slept = CompletableFuture.supplyAsync(() -> time.sleep(HOUR));

        ecal.close();

        assertThat(slept.get(10, SECONDS)).isFalse();
        assertThat(worker.join(PATIENCE)).isTrue();
        assertThatThrownBy(() -> time.every(HOUR, () -> {})).isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(() -> time.every(Duration.ZERO, () -> {})).hasMessageContaining("positive period");
    }

    @Test
    void sleepFollowsTheClock() throws Exception {
        long start = System.nanoTime();
        assertThat(time.sleep(Duration.ofMillis(3))).isTrue();
        assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(3_000_000);
        time.setClock(simulated);
        CompletableFuture<Boolean> slept = CompletableFuture.supplyAsync(() -> time.sleep(HOUR));

        moveClockTo(1000);
        moveClockTo(4599);
        assertThat(slept).isNotDone();
        seconds.set(4600);

        assertThat(slept.get(10, SECONDS)).isTrue();
    }

    /** Returns when the one thread that polls the clock has acted on the new time. */
    private void moveClockTo(long second) {
        seconds.set(second);
        long before = readings.get();
        await().pollInterval(Duration.ofMillis(1)).atMost(PATIENCE).until(() -> readings.get() > before + 3);
    }

    private long sendTime() {
        Subscriber<String> subscriber = ecal.subscriber("t", Codec.string());
        Publisher<String> publisher = ecal.publisher("t", Codec.string());
        assertThat(publisher.awaitSubscribers(1, PATIENCE)).isTrue();
        publisher.send("now");
        AtomicLong stamp = new AtomicLong();
        assertThat(subscriber.poll(PATIENCE, sample -> stamp.set(sample.timeMicros())))
                .isTrue();
        return stamp.get();
    }
}
