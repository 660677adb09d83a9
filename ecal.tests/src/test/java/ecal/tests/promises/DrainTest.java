package ecal.tests.promises;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NodeProgram;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A subscriber with a drain timeout gets or counts all that was sent to it before it has closed. */
class DrainTest extends OnOneLayer {
    private final AtomicLong received = new AtomicLong();

    private Subscriber<byte[]> draining(Layer layer) {
        return subscriber(layer, o -> o.drainTimeout(Duration.ofHours(1))).onMessage(_ -> {
            release.acquireUninterruptibly();
            received.incrementAndGet();
        });
    }

    @ParameterizedTest
    @EnumSource(names = {"IN_PROCESS", "RING", "SHM", "TCP"})
    void noReliableMessageFallsIntoTheClosing(Layer layer) {
        release.release(Integer.MAX_VALUE / 2);
        Subscriber<byte[]> subscriber = draining(layer);
        Publisher<byte[]> publisher = connected(publisher(RELIABLE), 1);
        CompletableFuture<Long> sent = CompletableFuture.supplyAsync(() -> {
            long count = 0;
            SendResult result = publisher.send(new byte[64]);
            for (; result == SendResult.SENT; count++) {
                result = publisher.send(new byte[64]);
            }
            assertThat(result).isEqualTo(SendResult.NO_SUBSCRIBERS);
            return count;
        });
        until(() -> received.get() > 100);

        subscriber.close();

        assertThat(sent.join()).isEqualTo(received.get());
        assertThat(subscriber.dropCount()).isZero();
    }

    @ParameterizedTest
    @EnumSource(names = {"IN_PROCESS", "RING", "SHM", "TCP"})
    void whatBestEffortLosesAtTheEndIsCounted(Layer layer) {
        Subscriber<byte[]> subscriber = draining(layer);
        send(connected(publisher(o -> o.ringSlots(8)), 1), 1, 300, 100_000);

        release.release(300);
        subscriber.close();

        assertThat(received.get() + subscriber.dropCount()).isEqualTo(300);
    }

    @Test
    void aPublisherThatStandsStillIsGivenUp() {
        release.release();
        Subscriber<byte[]> subscriber = draining(Layer.TCP);
        try (Child peer = Jvm.testClass(NodeProgram.class).in(nodes.sandbox()).start()) {
            peer.writeLine("publish " + topic + " RELIABLE");
            peer.writeLine("await " + topic + " 1");
            peer.writeLine("send " + topic + " 1 8 0");
            until(() -> received.get() == 1);
            peer.signal("STOP");

            assertThat(CompletableFuture.runAsync(subscriber::close)).succeedsWithin(WAIT);
            peer.signal("KILL");
        }
    }
}
