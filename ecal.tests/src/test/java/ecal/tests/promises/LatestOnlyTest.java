package ecal.tests.promises;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.Subscriber;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A subscriber that would rather be up to date than complete. */
class LatestOnlyTest extends OnOneLayer {
    private static final int COUNT = 300;

    @ParameterizedTest
    @CsvSource({"RING, 8", "RING, 50000", "IN_PROCESS, 8"})
    void aPollGetsTheNewestMessageAndHoldsNobodyBack(Layer layer, int size) {
        Subscriber<byte[]> subscriber = subscriber(layer, o -> o.latestOnly(true));
        Publisher<byte[]> publisher = connected(publisher(o -> RELIABLE.apply(o).ringSlots(1)), 1);

        for (int round = 1; round <= 3; round++) {
            send(publisher, (round - 1) * COUNT + 1, round * COUNT, size);
            expect(subscriber, round * COUNT, round * COUNT);
            assertThat(subscriber.poll(Duration.ZERO, _ -> {})).isFalse();
        }
        until(() -> subscriber.dropCount() == 3 * (COUNT - 1));
    }

    @ParameterizedTest
    @EnumSource(Layer.class)
    void aCallbackThatWasStuckGoesOnWithTheNewest(Layer layer) {
        List<Long> clocks = new CopyOnWriteArrayList<>();
        Subscriber<byte[]> subscriber = subscriber(layer, o -> o.latestOnly(true))
                .onMessage(sample -> {
                    clocks.add(sample.clock());
                    release.acquireUninterruptibly();
                });
        Publisher<byte[]> publisher = connected(publisher(layer == Layer.UDP ? o -> o : RELIABLE), 1);
        send(publisher, 1, 1, 8);
        until(() -> clocks.size() == 1);

        send(publisher, 2, 50, 8);
        until(() -> layer == Layer.RING || subscriber.dropCount() == 48);
        release.release(2);

        until(() -> clocks.size() == 2);
        assertThat(clocks).containsExactly(1L, 50L);
        assertThat(subscriber.dropCount()).isEqualTo(48);
    }

    @ParameterizedTest
    @EnumSource(names = {"RING", "IN_PROCESS"})
    void eachPublisherHasItsNewestAndAFilterComesFirst(Layer layer) {
        Subscriber<byte[]> all = subscriber(layer, o -> o.latestOnly(true));
        Subscriber<byte[]> some = subscriber(layer, o -> o.latestOnly(true).filterIds(Set.of(7L)));
        Publisher<byte[]> left = connected(publisher(o -> o.filterId(7)), 2);
        Publisher<byte[]> right = connected(publisher(o -> o), 2);

        send(left, 1, 5, 8);
        left.send(new byte[8], SendOptions.defaults().filterId(0));
        send(right, 1, 9, 8);

        assertThat(List.of(next(all), next(all))).extracting(Sample::clock).containsExactlyInAnyOrder(6L, 9L);
        until(() -> some.dropCount() == 4);
        expect(some, 5, 5);
    }

    @ParameterizedTest
    @EnumSource(names = {"RING", "IN_PROCESS"})
    void aSuccessorFollowsThePublisherThatItReplaces(Layer layer) {
        Subscriber<byte[]> subscriber = subscriber(layer, o -> o.latestOnly(true));
        send(connected(publisher(o -> o), 1), 1, 5, 8);
        send(connected(publisher(o -> o), 1), 1, 9, 8);

        assertThat(List.of(next(subscriber), next(subscriber)))
                .extracting(Sample::clock)
                .containsExactly(5L, 9L);
    }

    @Test
    void theNewestOutlastsItsPublisher() {
        Subscriber<byte[]> subscriber = subscriber(Layer.RING, o -> o.latestOnly(true));
        try (Publisher<byte[]> publisher = connected(publisher(o -> o), 1)) {
            send(publisher, 1, COUNT, 8);
        }
        until(() -> subscriber.publisherCount() == 0);

        expect(subscriber, COUNT, COUNT);
        assertThat(subscriber.dropCount()).isEqualTo(COUNT - 1);
    }
}
