package ecal.tests.promises;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Pattern;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The library's threads outlive a full heap and stray interrupts. */
class SurvivingThreadsTest extends OnOneLayer {
    private static final List<Layer> LAYERS = List.of(Layer.RING, Layer.SHM, Layer.TCP, Layer.UDP);

    @Test
    void aFullHeapCostsNoReliableMessage() {
        try (JavaPeer peer = new JavaPeer(
                Jvm.testClass(NodeProgram.class).in(nodes.sandbox()).option("-Xmx24m"))) {
            List<Publisher<byte[]>> publishers = new ArrayList<>();
            for (Layer layer : LAYERS) {
                peer.subscribe(topic + layer, layer, layer == Layer.RING ? Layer.SHM : layer);
                publishers.add(connected(
                        sending.publisher(
                                topic + layer,
                                Codec.bytes(),
                                o -> layer == Layer.UDP ? o : RELIABLE.apply(o).sendTimeout(WAIT)),
                        1));
                publishers.getLast().send(Pattern.of(1, 1));
                peer.awaitClock(topic + layer, 1);
            }

            CompletableFuture<Void> full = CompletableFuture.runAsync(peer::fillHeap);
            Map<String, Integer> unconfirmed = new HashMap<>();
            long clock = 1;
            for (boolean last = false; !last; LockSupport.parkNanos(5_000_000)) {
                last = full.isDone();
                clock++;
                for (Publisher<byte[]> publisher : publishers) {
                    // A collection that stops the peer inside a memory file's event costs the file, and its
                    // acknowledgement.
                    SendResult result = publisher.send(Pattern.of((int) clock, clock));
                    assertThat(result.wasSent())
                            .as("%s from the %s to %s", result, publisher, peer.process())
                            .isTrue();
                    if (result != SendResult.SENT) {
                        unconfirmed.merge(publisher.topic(), 1, Integer::sum);
                    }
                }
            }

            for (Layer layer : LAYERS) {
                JavaPeer.Tally tally = peer.awaitClock(topic + layer, clock);
                assertThat(tally.faulty()).isZero();
                assertThat(tally.received() + tally.dropped())
                        .as("%s of %s", layer, peer.process())
                        .isEqualTo(clock);
                if (layer != Layer.UDP) {
                    assertThat(tally.dropped())
                            .as("%s", layer)
                            .isLessThanOrEqualTo(unconfirmed.getOrDefault(topic + layer, 0));
                }
            }
            assertThat(unconfirmed.keySet()).isSubsetOf(topic + Layer.SHM);
        }
    }

    @ParameterizedTest
    @EnumSource
    void interruptingEveryThreadLeavesNoNodeDeaf(Layer layer) {
        Subscriber<byte[]> before = subscriber(layer);
        Publisher<byte[]> publisher = connected(publisher(o -> o), 1);

        Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("ecal-"))
                .forEach(Thread::interrupt);

        for (Subscriber<byte[]> subscriber : List.of(before, subscriber(layer))) {
            until(() -> publisher.send(new byte[8]).wasSent() && subscriber.poll(Duration.ofMillis(50), _ -> {}));
        }
        assertThat(sending.ok() && receiving.ok()).isTrue();
    }
}
