package ecal.tests.promises;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Child;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** A ring keeps to its budget, and gives back what it no longer needs. */
class RingMemoryTest extends OnOneLayer {
    @Test
    void aLargeMessageDoesNotCutTheDepthForSmallOnes() {
        Subscriber<byte[]> subscriber = subscriber(Layer.RING, o -> o.waitStrategy(WaitStrategy.CALLER));
        Publisher<byte[]> publisher = connected(publisher(o -> o), 1);
        send(publisher, 1, 1, 6 << 20);
        expect(subscriber, 1, 1);

        send(publisher, 2, 4097, 64);

        expect(subscriber, 2, 4097);
    }

    @Test
    void anyMixOfSizesKeepsToTheBudgetAndIsGivenBack() {
        long budget = 4 << 20;
        Subscriber<byte[]> stalled = subscriber(Layer.RING, o -> o.waitStrategy(WaitStrategy.CALLER));
        Publisher<byte[]> publisher = connected(publisher(o -> o.ringBytes(budget)), 1);
        Path file = fileOf(publisher, Layer.RING);
        Random random = new Random(1);

        for (int round = 0; round < 10; round++) {
            for (int i = 0; i < 200; i++) {
                publisher.send(new byte[random.nextInt(1 << random.nextInt(1, 19))]);
            }
            assertThat(bytesTakenBy(file)).isLessThanOrEqualTo(budget);
        }
        assertThat(bytesTakenBy(file)).isGreaterThan(budget / 2);

        stalled.close();
        await().pollInterval(Duration.ofMillis(250)).atMost(WAIT).until(() -> bytesTakenBy(file) < 50_000);
    }

    private static long bytesTakenBy(Path file) {
        try (Child stat = Child.start("stat", "--format=%b", file.toString())) {
            assertThat(stat.awaitExit()).isZero();
            return 512 * Long.parseLong(stat.lines().getFirst());
        }
    }
}
