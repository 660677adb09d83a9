package ecal.tests.promises;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.LayerMode;
import ecal.api.config.Overflow;
import ecal.api.config.Reliability;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Pattern;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An option holds on every layer, under every wait strategy, and from the very next send. */
class OptionsEverywhereTest extends OnOneLayer {
    static Stream<Object[]> everyPath() {
        return Stream.of(Layer.values())
                .flatMap(layer -> Stream.of(WaitStrategy.values()).map(strategy -> new Object[] {layer, strategy}));
    }

    @ParameterizedTest
    @MethodSource("everyPath")
    void filterAndOverflowHold(Layer layer, WaitStrategy strategy) {
        Subscriber<byte[]> filtering =
                subscriber(layer, o -> o.waitStrategy(strategy).filterIds(Set.of(2L, 5L)));
        Subscriber<byte[]> narrow =
                subscriber(layer, o -> o.waitStrategy(strategy).queue(2, Overflow.DROP_NEWEST));
        Publisher<byte[]> publisher = connected(publisher(layer == Layer.UDP ? o -> o : RELIABLE), 2);

        for (int number = 1; number <= 5; number++) {
            publisher.send(Pattern.numbered(number, 8), SendOptions.defaults().filterId(number));
        }

        expect(filtering, 2, 2);
        expect(filtering, 5, 5);
        assertThat(filtering.dropCount()).isZero();
        until(() -> narrow.dropCount() == 3);
        expect(narrow, 1, 2);
    }

    @ParameterizedTest
    @EnumSource(names = "UDP", mode = EnumSource.Mode.EXCLUDE)
    void reliabilityHoldsFromTheVeryNextSend(Layer layer) {
        Subscriber<byte[]> subscriber = subscriber(layer, o -> o.queue(2, Overflow.AUTOMATIC));
        Publisher<byte[]> publisher = connected(publisher(o -> o.ringSlots(1)), 1);

        CompletableFuture<Void> sent = CompletableFuture.runAsync(() -> {
            publisher.reconfigure(RELIABLE);
            send(publisher, 1, 500, 8);
        });

        expect(subscriber, 1, 500);
        sent.join();
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void aReliableMessageSurvivesTheChangeToBestEffort() {
        Subscriber<byte[]> subscriber = subscriber(Layer.RING, o -> o.waitStrategy(WaitStrategy.CALLER));
        Publisher<byte[]> publisher = connected(publisher(o -> RELIABLE.apply(o).ringSlots(1)), 1);
        send(publisher, 1, 100, 8);

        publisher.reconfigure(o -> o.reliability(Reliability.BEST_EFFORT));
        send(publisher, 101, 50_000, 8);

        expect(subscriber, 1, 100);
    }

    @Test
    void aSmallerRingHoldsFromTheVeryNextSend() {
        subscriber(Layer.RING, o -> o.waitStrategy(WaitStrategy.CALLER));
        Publisher<byte[]> publisher = connected(publisher(o -> RELIABLE.apply(o).sendTimeout(Duration.ZERO)), 1);
        send(publisher, 1, 300, 8);

        publisher.reconfigure(o -> o.ringSlots(300));

        assertThat(publisher.send(new byte[8])).isEqualTo(SendResult.TIMED_OUT);
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 50_000})
    void aSubscriberThatJoinsDuringASendGetsTheHistory(int size) {
        Publisher<byte[]> publisher = publisher(o -> o.history(3));
        send(publisher, 1, 500, size);

        Subscriber<byte[]> subscriber;
        try (Loan loan = publisher.loan(size)) {
            loan.buffer().copyFrom(MemorySegment.ofArray(Pattern.numbered(501, size)));
            subscriber = subscriber(Layer.RING);
            connected(publisher, 1);
            assertThat(loan.publish()).isEqualTo(SendResult.SENT);
        }

        expect(subscriber, 498, 501);
        assertThat(subscriber.dropCount()).isZero();
    }

    @ParameterizedTest
    @EnumSource(names = "RING", mode = EnumSource.Mode.EXCLUDE)
    void aSubscriberThatJoinsDuringALoanOnAnotherLayerGetsIt(Layer layer) {
        Subscriber<byte[]> first = subscriber(Layer.RING);
        Publisher<byte[]> publisher = connected(publisher(o -> o), 1);

        try (Loan loan = publisher.loan(5000)) {
            loan.buffer().copyFrom(MemorySegment.ofArray(Pattern.numbered(1, 5000)));
            Subscriber<byte[]> second = subscriber(layer);
            connected(publisher, 2);
            loan.publish();

            expect(first, 1, 1);
            expect(second, 1, 1);
        }
    }

    @Test
    void theHistoryIncludesWhatWasSentWhileTheRingWasOff() {
        Publisher<byte[]> publisher = publisher(o -> o.history(2));
        LayerMode on = publisher.options().layer(Layer.RING);
        send(publisher, 1, 3, 8);
        publisher.reconfigure(o -> o.layer(Layer.RING, LayerMode.OFF).layer(Layer.TCP, LayerMode.ALWAYS));
        send(publisher, 4, 6, 8);
        publisher.reconfigure(o -> o.layer(Layer.RING, on));
        send(publisher, 7, 7, 8);
        Subscriber<byte[]> late = subscriber(Layer.RING);
        expect(late, 6, 7);
        assertThat(late.dropCount()).isZero();
    }
}
