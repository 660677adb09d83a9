package ecal.tests.promises;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.config.LayerMode;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.tests.conformance.BurstTally;
import ecal.tests.harness.Pattern;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A node that announces only changes expires at its peers while it lives, as a paused one does. */
class ExpiryTest extends OnOneLayer {
    private static final UnaryOperator<Configuration> TACITURN =
            c -> c.registration(r -> r.refresh(Duration.ofMinutes(30)).timeout(Duration.ofHours(1)));
    private static final UnaryOperator<Configuration> IMPATIENT =
            c -> c.registration(r -> r.refresh(Duration.ofMillis(50)).timeout(Duration.ofMillis(500)));

    @Override
    void startNodes() {}

    @ParameterizedTest
    @EnumSource(names = {"RING", "SHM", "TCP"})
    void aPublisherThatDoesNotKnowOfItsExpiryLosesAndRepeatsNothing(Layer layer) {
        sending = nodes.start("sending", TACITURN);
        receiving = nodes.start("receiving", IMPATIENT);
        Subscriber<byte[]> subscriber = subscriber(layer);
        Publisher<byte[]> publisher =
                connected(publisher(o -> RELIABLE.apply(o).history(layer == Layer.RING ? 5 : 0)), 1);
        send(publisher, 1, 10, 8);
        until(() -> subscriber.publisherCount() == 0);

        send(publisher, 11, 20, 8);
        publisher.setAttribute("back", "yes");
        assertThat(subscriber.awaitPublishers(1, WAIT)).isTrue();
        send(publisher, 21, 30, 8);

        expect(subscriber, 1, 30);
        assertThat(subscriber.dropCount()).isZero();
    }

    @ParameterizedTest
    @EnumSource(names = {"RING", "TCP"})
    void aPublisherThatWaitsForLongKeepsASilentSubscriberUntilItEnds(Layer layer) {
        sending = nodes.start("sending", IMPATIENT);
        receiving = nodes.start("receiving", TACITURN);
        Subscriber<byte[]> subscriber = subscriber(layer);
        Publisher<byte[]> publisher = connected(publisher(o -> RELIABLE.apply(o).sendTimeout(Duration.ofHours(1))), 1);
        until(() -> sending.monitoring().snapshot().subscribers().isEmpty());

        send(publisher, 1, 10, 8);
        expect(subscriber, 1, 10);
        subscriber.close();
        until(() -> publisher.subscriberCount() == 0);
    }

    @Test
    void whatIsLostOverUdpWhileThePublisherIsExpiredCountsOnce() {
        sending = nodes.start("sending", TACITURN);
        receiving = nodes.start("receiving", IMPATIENT);
        BurstTally tally = new BurstTally();
        Subscriber<byte[]> subscriber = subscriber(Layer.UDP).onMessage(tally);
        Publisher<byte[]> publisher = connected(publisher(o -> o.layer(Layer.UDP, LayerMode.ALWAYS)), 1);
        send(publisher, 1, 100, 8);
        until(() -> subscriber.publisherCount() == 0);

        send(publisher, 101, 112, 8);
        publisher.setAttribute("back", "yes");
        assertThat(subscriber.awaitPublishers(1, WAIT)).isTrue();
        send(publisher, 113, 120, 8);
        publisher.close();

        until(() -> subscriber.publisherCount() == 0);
        assertThat(tally.received() + subscriber.dropCount()).isEqualTo(120);
    }

    @ParameterizedTest
    @CsvSource({"RING, 64", "RING, 50000", "TCP, 50000"})
    void anExpiredSubscriberStillGetsWhatItWasPromised(Layer layer, int size) {
        sending = nodes.start("sending", IMPATIENT);
        receiving = nodes.start("receiving", TACITURN);
        List<Long> numbers = new CopyOnWriteArrayList<>();
        Subscriber<byte[]> stuck = subscriber(layer).onMessage(sample -> {
            release.acquireUninterruptibly();
            numbers.add(Arrays.equals(sample.value(), Pattern.numbered(sample.clock(), size)) ? sample.clock() : -1);
        });
        nodes.start("healthy", c -> c.registration(r -> r.refresh(Duration.ofMillis(50))))
                .subscriber(topic, Codec.bytes())
                .onMessage(_ -> {});
        Publisher<byte[]> publisher = connected(publisher(o -> RELIABLE.apply(o).ringSlots(16)), 2);

        long promised = 0;
        for (long number = 1; number <= 3000; number++) {
            send(publisher, number, number, size);
            promised += publisher.subscriberCount() == 2 && number == promised + 1 ? 1 : 0;
        }
        publisher.close();
        release.release(3000);

        until(() -> numbers.size() + stuck.dropCount() == 3000);
        assertThat(promised).isBetween(10L, 2999L);
        assertThat(numbers)
                .isSorted()
                .containsAll(LongStream.rangeClosed(1, promised).boxed().toList())
                .doesNotContain(-1L);
    }
}
