package ecal.tests.conformance;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.net.DatagramSocket;
import java.net.SocketException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class UdpTest extends LayerConformance {
    @Override
    Layer layer() {
        return Layer.UDP;
    }

    @Override
    boolean acknowledges() {
        return false;
    }

    @Override
    int largestMessage() {
        return 8 << 20;
    }

    /** Without a limit, a large message overruns the receiver's socket on a busy machine. */
    @Override
    Configuration configure(Configuration configuration) {
        return super.configure(configuration).publisher(o -> o.udpBandwidth(20_000_000));
    }

    @Test
    void bandwidthLimitSpacesMessages() {
        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes());
        Publisher<byte[]> publisher =
                connected(sending.publisher(topic, Codec.bytes(), o -> o.udpBandwidth(1_000_000)), 1);

        long start = System.nanoTime();
        for (int i = 0; i <= 20; i++) {
            publisher.send(new byte[10_000]);
        }

        assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofMillis(200));
        for (int i = 0; i <= 20; i++) {
            assertThat(next(subscriber).clock()).isEqualTo(i + 1);
        }
    }

    @Test
    void sendTimesOutWhileTheBandwidthIsSpent() {
        receiving.subscriber(topic, Codec.bytes());
        Publisher<byte[]> publisher = connected(
                sending.publisher(topic, Codec.bytes(), o -> o.udpBandwidth(1).sendTimeout(Duration.ofMillis(20))), 1);

        assertThat(publisher.send(new byte[100])).isEqualTo(SendResult.SENT);
        assertThat(publisher.send(new byte[100])).isEqualTo(SendResult.TIMED_OUT);
    }

    @Test
    void closingEndsAPacedMessageWhichCountsAsDropped() {
        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes());
        Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes(), o -> o.udpBandwidth(100)), 1);
        FutureTask<SendResult> send = new FutureTask<>(() -> publisher.send(new byte[1 << 20]));
        Thread sender = Thread.ofPlatform().start(send);
        until(() -> sender.getState() == Thread.State.TIMED_WAITING);

        publisher.close();

        until(() -> send.isDone() && subscriber.dropCount() == 1);
    }

    @Test
    void interruptedSenderKeepsItsSocket() {
        Subscriber<String> subscriber = receiving.subscriber(topic, Codec.string());
        Publisher<String> publisher = connected(sending.publisher(topic, Codec.string(), o -> o.udpBandwidth(0)), 1);

        Thread.currentThread().interrupt();
        publisher.send("interrupted");
        assertThat(Thread.interrupted()).isTrue();
        publisher.send("afterwards");

        assertThat(next(subscriber).value()).isEqualTo("interrupted");
        assertThat(next(subscriber).value()).isEqualTo("afterwards");
    }

    @Test
    void subscribersShareOneThreadAndSmallMessagesAllocateNothing() {
        List<Thread> others = receiverThreads();
        Subscriber<MemorySegment> subscriber = receiving.subscriber(topic, Codec.segment());
        Publisher<MemorySegment> publisher =
                connected(sending.publisher(topic, Codec.segment(), o -> o.udpBandwidth(0)), 1);
        for (int i = 0; i < 100; i++) {
            receiving.subscriber(topic + i, Codec.bytes());
        }
        List<Thread> own = receiverThreads().stream()
                .filter(thread -> !others.contains(thread))
                .toList();
        assertThat(own).hasSize(1);
        long[] threads = {Thread.currentThread().threadId(), own.getFirst().threadId()};
        MemorySegment payload = MemorySegment.ofArray(new byte[64]);
        int count = 5000;

        long[] allocated = new long[2];
        for (int round = 0; round < 2; round++) {
            long[] before = ((ThreadMXBean) ManagementFactory.getThreadMXBean()).getThreadAllocatedBytes(threads);
            for (int i = 0; i < count; i++) {
                publisher.send(payload);
                while (!subscriber.poll(Duration.ZERO, _ -> {})) {
                    Thread.yield();
                }
            }
            long[] after = ((ThreadMXBean) ManagementFactory.getThreadMXBean()).getThreadAllocatedBytes(threads);
            Arrays.setAll(allocated, i -> after[i] - before[i]);
        }

        // The smallest object has 16 bytes.
        assertThat(List.of(allocated[0], allocated[1])).allMatch(bytes -> bytes < count * 8L);
    }

    @Test
    void portInUseFailsTheSubscriberUntilItIsFree() throws SocketException {
        int port = nodes.sandbox().payloadPort();
        try (DatagramSocket _ = new DatagramSocket(port)) {
            assertThatThrownBy(() -> receiving.subscriber(topic, Codec.string()))
                    .isInstanceOf(EcalException.class)
                    .hasMessageContainingAll("port " + port, "configure another port");
        }
        Subscriber<String> subscriber = receiving.subscriber(topic, Codec.string());
        connected(sending.publisher(topic, Codec.string()), 1).send("free");
        assertThat(next(subscriber).value()).isEqualTo("free");
    }

    @Test
    void messageAboveTheReceiversLimitIsReportedAndCounted() {
        Subscriber<byte[]> subscriber = nodes.start("strict", c -> configure(c).limits(o -> o.messageBytes(100)))
                .subscriber(topic, Codec.bytes());
        Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes()), 1);

        publisher.send(new byte[101]);
        publisher.send(new byte[100]);

        assertThat(next(subscriber).value()).hasSize(100);
        assertThat(nodes.nextProblem()).hasMessageContaining("java.limits.message_bytes");
        until(() -> subscriber.dropCount() == 1);
    }

    private static List<Thread> receiverThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("ecal-udp-payload"))
                .toList();
    }
}
