package ecal.tests.conformance;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Pattern;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class TcpTest extends LayerConformance {
    @Override
    Layer layer() {
        return Layer.TCP;
    }

    @Test
    void slowSubscriberOfAReliablePublisherLosesNothing() {
        int count = 100_000;
        BurstTally tally = new BurstTally();
        Subscriber<byte[]> subscriber = receiving
                .subscriber(topic, Codec.bytes())
                .onMessage(sample -> {
                    if (sample.clock() % 100 == 0) {
                        LockSupport.parkNanos(2_000_000);
                    }
                    tally.accept(sample);
                });
        try (Publisher<byte[]> publisher = connected(
                sending.publisher(
                        topic,
                        Codec.bytes(),
                        o -> o.reliability(Reliability.RELIABLE).tcpQueueBytes(50_000)),
                1)) {
            for (int i = 1; i <= count; i++) {
                assertThat(publisher.send(Pattern.numbered(i, 64 + i % 500))).isEqualTo(SendResult.SENT);
            }
        }

        until(() -> subscriber.publisherCount() == 0);
        assertThat(tally.received()).isEqualTo(count);
        assertThat(tally.inOrder()).isTrue();
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void closingAReliablePublisherHandsOverItsQueue() {
        int count = 40;
        BurstTally tally = new BurstTally();
        Subscriber<byte[]> subscriber = receiving
                .subscriber(topic, Codec.bytes())
                .onMessage(sample -> {
                    LockSupport.parkNanos(40_000_000);
                    tally.accept(sample);
                });
        try (Publisher<byte[]> publisher = connected(
                sending.publisher(
                        topic,
                        Codec.bytes(),
                        o -> o.reliability(Reliability.RELIABLE).tcpQueueBytes(64 << 20)),
                1)) {
            for (int i = 1; i <= count; i++) {
                publisher.send(Pattern.numbered(i, 1 << 20));
            }
        }

        until(() -> subscriber.publisherCount() == 0);
        assertThat(tally.received()).isEqualTo(count);
    }

    @Test
    void stalledSubscriberLosesCountedMessagesAndDelaysNobody() {
        int count = 300;
        Semaphore release = new Semaphore(0);
        BurstTally tally = new BurstTally();
        Subscriber<byte[]> stalled = receiving.subscriber(topic, Codec.bytes()).onMessage(sample -> {
            release.acquireUninterruptibly();
            tally.accept(sample);
        });
        Subscriber<byte[]> healthy = receiving.subscriber(topic, Codec.bytes());
        try (Publisher<byte[]> publisher =
                connected(sending.publisher(topic, Codec.bytes(), o -> o.tcpQueueBytes(1 << 20)), 2)) {
            try {
                for (int i = 1; i <= count; i++) {
                    assertThat(publisher.send(Pattern.numbered(i, 200_000))).isEqualTo(SendResult.SENT);
                    assertThat(Pattern.numberOf(next(healthy).value())).isEqualTo(i);
                }
            } finally {
                release.release(count);
            }
        }

        until(() -> stalled.publisherCount() == 0);
        assertThat(stalled.dropCount()).isPositive().isEqualTo(count - tally.received());
        assertThat(tally.inOrder()).isTrue();
    }

    @Test
    void interruptsAtEitherEndLoseNothing() {
        BurstTally tally = new BurstTally();
        receiving.subscriber(topic, Codec.bytes()).onMessage(sample -> {
            tally.accept(sample);
            Thread.currentThread().interrupt();
        });
        Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes()), 1);

        for (int i = 1; i <= 20; i++) {
            Thread.currentThread().interrupt();
            SendResult result = publisher.send(Pattern.numbered(i, i * 5000));
            assertThat(Thread.interrupted()).isTrue();
            assertThat(result).isEqualTo(SendResult.SENT);
        }

        until(() -> tally.received() == 20);
    }

    @Test
    void closingEndsEveryThread() {
        Set<Thread> before = tcpThreads();
        Subscriber<String> subscriber = receiving.subscriber(topic, Codec.string());
        Publisher<String> publisher = connected(sending.publisher(topic, Codec.string()), 1);
        assertThat(tcpThreads()).filteredOn(thread -> !before.contains(thread)).hasSize(3);

        subscriber.close();
        publisher.close();

        until(() -> before.containsAll(tcpThreads()));
    }

    private static Set<Thread> tcpThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("ecal-tcp"))
                .collect(Collectors.toSet());
    }
}
