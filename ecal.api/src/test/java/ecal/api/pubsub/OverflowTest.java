package ecal.api.pubsub;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.api.config.Overflow;
import ecal.api.config.Reliability;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class OverflowTest extends InProcessFixture {
    @ParameterizedTest
    @CsvSource({"AUTOMATIC,d,e", "DROP_OLDEST,d,e", "DROP_NEWEST,a,b"})
    void everyDropIsCountedAndAnnounced(Overflow overflow, String first, String second) {
        Subscriber<String> subscriber = subscriber(o -> o.queue(2, overflow));
        AtomicLong announced = new AtomicLong();
        subscriber.onEvent(event -> announced.addAndGet(event.dropped()));
        send(publisher(), "a", "b", "c", "d", "e");
        assertThat(drain(subscriber)).containsExactly(first, second);
        assertThat(subscriber.dropCount()).isEqualTo(3);
        await().until(() -> announced.get() == 3);
    }

    @Test
    void theQueueIsBoundedInBytesButTakesOneLargerMessage() {
        Subscriber<String> subscriber = subscriber(o -> o.queueBytes(4));
        Publisher<String> publisher = publisher();
        send(publisher, "aa", "bb", "c");
        assertThat(drain(subscriber)).containsExactly("bb", "c");
        send(publisher, "d", "oversized");
        assertThat(drain(subscriber)).containsExactly("oversized");
        assertThat(subscriber.dropCount()).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"BLOCK,BEST_EFFORT", "AUTOMATIC,RELIABLE"})
    void aSendThatTimesOutIsNoDrop(Overflow overflow, Reliability reliability) {
        Subscriber<String> subscriber = subscriber(o -> o.queue(1, overflow));
        Publisher<String> publisher = publisher(o -> o.reliability(reliability).sendTimeout(Duration.ofMillis(5)));
        send(publisher, "a");
        assertThat(publisher.send("b")).isEqualTo(SendResult.TIMED_OUT);
        assertThat(drain(subscriber)).containsExactly("a");
        send(publisher, "c");
        assertThat(drain(subscriber)).containsExactly("c");
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void blockingLosesNothingWhenTwoPublishersSawTheSameRoom() {
        Subscriber<String> subscriber = subscriber(o -> o.queue(1, Overflow.BLOCK));
        Publisher<String> other = publisher();
        try (Loan loan = publisher().loan(1)) {
            send(other, "a");
            loan.buffer().fill((byte) 'b');
            assertThat(loan.publish()).isEqualTo(SendResult.SENT);
        }
        assertThat(drain(subscriber)).containsExactly("a", "b");
    }

    @ParameterizedTest
    @EnumSource(Overflow.class)
    void receivedPlusDroppedIsSentUnderContention(Overflow overflow) {
        AtomicLong count = new AtomicLong();
        Subscriber<String> subscriber = subscriber(o -> o.queue(8, overflow)).onMessage(_ -> count.incrementAndGet());
        String[] burst = Collections.nCopies(5000, "x").toArray(String[]::new);
        Publisher<String> shared = publisher();
        try (ExecutorService senders = Executors.newCachedThreadPool()) {
            List.of(shared, shared, publisher()).forEach(publisher -> senders.execute(() -> send(publisher, burst)));
        }
        await().until(() -> count.get() + subscriber.dropCount() == 15_000);
        if (overflow == Overflow.BLOCK) {
            assertThat(subscriber.dropCount()).isZero();
        }
    }
}
