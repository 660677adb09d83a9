package ecal.tests.promises;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Pattern;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** With default settings, best effort loses no burst that fits the bytes allowed. */
class BurstsTest extends OnOneLayer {
    @ParameterizedTest
    @CsvSource({"RING, 64, false", "RING, 3000, false", "RING, 64, true", "RING, 3000, true", "IN_PROCESS, 64, true"})
    void aSubscriberMayBe4096MessagesBehind(Layer layer, int size, boolean closes) {
        Subscriber<byte[]> subscriber = subscriber(layer, o -> o.waitStrategy(WaitStrategy.CALLER));
        Publisher<byte[]> publisher = connected(publisher(o -> o), 1);
        send(publisher, 1, 4096, size);
        if (closes) {
            publisher.close();
            until(() -> subscriber.publisherCount() == 0);
        }

        expect(subscriber, 1, 4096);
        assertThat(subscriber.dropCount()).isZero();
    }

    /** A burst that a busy machine stretches beyond a second may lose what is older. */
    @ParameterizedTest
    @EnumSource(names = {"RING", "IN_PROCESS"})
    void orOneSecond(Layer layer) {
        int count = 12_000;
        Subscriber<byte[]> subscriber = subscriber(layer, o -> o.waitStrategy(WaitStrategy.CALLER));
        Publisher<byte[]> publisher = connected(publisher(o -> o), 1);
        long[] times = new long[count];
        for (int i = 0; i < count; i++) {
            times[i] = System.nanoTime();
            publisher.send(Pattern.numbered(i + 1, 8));
        }
        long end = System.nanoTime();
        long older =
                Arrays.stream(times).filter(time -> end - time >= 1_000_000_000).count();

        long first = next(subscriber).clock();
        assertThat(first).isLessThanOrEqualTo(older + 1);
        expect(subscriber, first + 1, count);
    }

    @ParameterizedTest
    @EnumSource(names = {"RING", "IN_PROCESS"})
    void whatIsOlderThanBothGoes(Layer layer) {
        Subscriber<byte[]> subscriber = subscriber(layer, o -> o.waitStrategy(WaitStrategy.CALLER));
        Publisher<byte[]> publisher = connected(publisher(o -> o), 1);
        send(publisher, 1, 8000, 8);
        long filled = System.nanoTime();
        until(() -> System.nanoTime() - filled > 1_000_000_000);

        send(publisher, 8001, 12_000, 8);

        long first = next(subscriber).clock();
        assertThat(first).isBetween(2000L, 12_000L - 4095);
        expect(subscriber, first + 1, 12_000);
        until(() -> subscriber.dropCount() == first - 1);
    }

    @Test
    void theCountersShowWhatHasPassedAndWhatWaits() {
        Subscriber<byte[]> subscriber = subscriber(Layer.RING, o -> o.waitStrategy(WaitStrategy.CALLER));
        Publisher<byte[]> publisher =
                connected(publisher(o -> RELIABLE.apply(o).ringSlots(128).sendTimeout(Duration.ZERO)), 1);
        send(publisher, 1, 128, 10);
        assertThat(publisher.send(new byte[10])).isEqualTo(SendResult.TIMED_OUT);
        expect(subscriber, 1, 28);

        until(() ->
                publisher.dump().contains("backlog: 100\n") && subscriber.dump().contains("backlog: 100\n"));
        assertThat(publisher.dump()).contains("bytes: 1280\n", "result SENT: 128\n", "result TIMED_OUT: 1\n");
        assertThat(subscriber.dump()).contains("bytes: 280\n", "deliveries: 28\n", "drops: 0\n");
    }
}
