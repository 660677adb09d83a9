package ecal.tests.promises;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import ecal.api.codec.Codec;
import ecal.api.config.PublisherOptions;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.conformance.BurstTally;
import ecal.tests.harness.Pattern;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An endpoint that does without its lock keeps every promise, and refuses a second thread. */
class SingleThreadedTest extends OnOneLayer {
    private static final UnaryOperator<PublisherOptions> SOLE =
            o -> RELIABLE.apply(o).singleThreaded(true);

    @Test
    void anotherThreadIsRefusedUntilTheFirstHasEnded() throws InterruptedException {
        Subscriber<byte[]> subscriber =
                subscriber(Layer.RING, o -> o.waitStrategy(WaitStrategy.CALLER).singleThreaded(true));
        Publisher<byte[]> publisher = connected(publisher(SOLE), 1);
        CompletableFuture<Loan> lent = new CompletableFuture<>();
        Thread first = Thread.ofPlatform().start(() -> {
            send(publisher, 1, 3, 8);
            expect(subscriber, 1, 1);
            try (Loan loan = publisher.loan(8)) {
                lent.complete(loan);
                release.acquireUninterruptibly();
            }
        });
        Loan loan = lent.join();

        for (ThrowingCallable misuse : List.<ThrowingCallable>of(
                () -> publisher.send(new byte[8]),
                () -> publisher.loan(8),
                loan::publish,
                () -> subscriber.poll(Duration.ZERO, _ -> {}))) {
            assertThatIllegalStateException().isThrownBy(misuse).withMessageContainingAll(topic, "single-threaded");
        }
        release.release();
        first.join();

        send(publisher, 4, 5, 8);
        expect(subscriber, 2, 5);
    }

    @Test
    void aSendInsideASendIsRefused() {
        Subscriber<byte[]> subscriber = subscriber(Layer.RING);
        Publisher<byte[]> publisher = connected(publisher(SOLE), 1);
        send(publisher, 1, 2, 8);
        try (Loan _ = publisher.loan(8)) {
            assertThatIllegalStateException()
                    .isThrownBy(() -> publisher.send(new byte[8]))
                    .withMessageContaining("in the middle");
        }
        send(publisher, 3, 3, 8);
        expect(subscriber, 1, 3);
    }

    @Test
    void theOptionIsFixed() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> publisher(SOLE).reconfigure(o -> o.singleThreaded(false)));
    }

    @ParameterizedTest
    @EnumSource(names = "UDP", mode = EnumSource.Mode.EXCLUDE)
    void aSubscriberThatJoinsAStreamMissesNothingUntilItIsClosed(Layer layer) {
        BurstTally early = new BurstTally();
        BurstTally late = new BurstTally();
        subscriber(Layer.RING).onMessage(early);
        Publisher<byte[]> publisher = connected(publisher(SOLE), 1);
        CompletableFuture<Long> sent = CompletableFuture.supplyAsync(
                () -> {
                    long count = 0;
                    while (publisher.send(Pattern.numbered(count + 1, 8)) == SendResult.SENT) {
                        count++;
                    }
                    return count;
                },
                Thread.ofPlatform()::start);
        until(() -> early.received() > 5000);
        Subscriber<byte[]> joiner = subscriber(layer).onMessage(late);
        until(() -> late.received() > 200);
        assertThat(joiner.dropCount()).isZero();

        publisher.close();

        until(() -> early.received() >= sent.join());
        assertThat(early.inOrder() && late.inOrder()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aDirectSendSeesAChangeAtOnce(boolean sole) {
        Subscriber<byte[]> subscriber = subscriber(Layer.RING);
        Publisher<byte[]> publisher = connected(publisher(o -> RELIABLE.apply(o).singleThreaded(sole)), 1);
        send(publisher, 1, 3, 8);
        expect(subscriber, 1, 3);
        publisher.reconfigure(o -> o.filterId(7));
        send(publisher, 4, 5, 8);
        assertThat(List.of(next(subscriber).filterId(), next(subscriber).filterId()))
                .containsOnly(7L);

        subscriber.close();

        for (int i = 0; i < 3; i++) {
            assertThat(publisher.send(new byte[8])).isIn(SendResult.NOT_ACKNOWLEDGED, SendResult.NO_SUBSCRIBERS);
        }
    }

    @Test
    void aCloseInTheMiddleOfAStreamLeavesExactCounts() {
        for (int round = 0; round < 25; round++) {
            BurstTally tally = new BurstTally();
            Subscriber<byte[]> subscriber =
                    receiving.subscriber(topic + round, Codec.bytes()).onMessage(tally);
            Publisher<byte[]> publisher =
                    connected(sending.publisher(topic + round, Codec.bytes(), o -> o.singleThreaded(true)), 1);
            CompletableFuture<Long> sent = CompletableFuture.supplyAsync(
                    () -> {
                        long count = 0;
                        while (publisher.send(Pattern.numbered(count + 1, 8)).wasSent()) {
                            count++;
                        }
                        return count;
                    },
                    Thread.ofPlatform()::start);
            until(() -> tally.received() > 100);

            publisher.close();

            until(() -> subscriber.publisherCount() == 0);
            assertThat(tally.received() + subscriber.dropCount()).isEqualTo(sent.join());
            assertThat(publisher.send(new byte[8])).isEqualTo(SendResult.CLOSED);
        }
    }
}
