package ecal.tests.conformance;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.OneByteWriter;
import ecal.tests.harness.Pattern;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("shm")
class RingTest extends LayerConformance {
    private final Semaphore release = new Semaphore(0);

    @Override
    Layer layer() {
        return Layer.RING;
    }

    @AfterEach
    void unblockCallbacks() {
        release.release(1_000_000);
    }

    @ParameterizedTest
    @EnumSource(WaitStrategy.class)
    void reliableBurstOfGrowingMessagesLosesNothing(WaitStrategy strategy) {
        int count = 30_000;
        BurstTally tally = new BurstTally();
        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes(), o -> o.waitStrategy(strategy));
        Publisher<byte[]> publisher = connected(
                sending.publisher(
                        topic,
                        Codec.bytes(),
                        o -> o.reliability(Reliability.RELIABLE).ringSlots(256)),
                1);

        CompletableFuture<Long> sent = CompletableFuture.supplyAsync(() -> IntStream.rangeClosed(1, count)
                .filter(i -> publisher.send(Pattern.numbered(i, 8 + i / 5)) == SendResult.SENT)
                .count());
        if (strategy == WaitStrategy.CALLER) {
            while (tally.received() < count) {
                assertThat(subscriber.poll(WAIT, tally)).isTrue();
            }
        } else {
            subscriber.onMessage(tally);
        }

        assertThat(sent.join()).isEqualTo(count);
        until(() -> tally.received() == count);
        assertThat(tally.inOrder()).isTrue();
        assertThat(subscriber.dropCount()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {64, 100_000})
    void blockedSubscriberKeepsItsSampleAndDelaysNobody(int size) {
        int count = 3000;
        List<Boolean> intact = new CopyOnWriteArrayList<>();
        AtomicInteger entered = new AtomicInteger();
        Subscriber<MemorySegment> blocked = receiving
                .subscriber(topic, Codec.segment())
                .onMessage(sample -> {
                    entered.incrementAndGet();
                    release.acquireUninterruptibly();
                    intact.add(Arrays.equals(
                            sample.value().toArray(ValueLayout.JAVA_BYTE), Pattern.numbered(sample.clock(), size)));
                });
        Subscriber<byte[]> healthy = receiving.subscriber(topic, Codec.bytes());
        Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes(), o -> o.ringSlots(8)), 2);

        for (int i = 1; i <= count; i++) {
            assertThat(publisher.send(Pattern.numbered(i, size))).isEqualTo(SendResult.SENT);
            assertThat(Pattern.numberOf(next(healthy).value())).isEqualTo(i);
            if (i == 1) {
                until(() -> entered.get() == 1);
            }
        }
        release.release(count);

        until(() -> intact.size() + blocked.dropCount() == count);
        assertThat(intact).containsOnly(true).hasSizeBetween(2, 200);
    }

    @ParameterizedTest
    @ValueSource(ints = {64, 100_000})
    void reliableSendTimesOutAndSendsNothing(int size) {
        BurstTally tally = new BurstTally();
        Subscriber<byte[]> subscriber =
                receiving.subscriber(topic, Codec.bytes(), o -> o.waitStrategy(WaitStrategy.CALLER));
        Publisher<byte[]> publisher = connected(
                sending.publisher(
                        topic,
                        Codec.bytes(),
                        o -> o.reliability(Reliability.RELIABLE).ringSlots(8).sendTimeout(Duration.ofMillis(20))),
                1);
        int sent = 0;
        while (publisher.send(Pattern.numbered(sent + 1, size)) == SendResult.SENT) {
            sent++;
        }

        assertThat(subscriber.poll(WAIT, tally)).isTrue();
        assertThat(publisher.send(Pattern.numbered(++sent, size))).isEqualTo(SendResult.SENT);
        publisher.close();

        while (tally.received() < sent) {
            assertThat(subscriber.poll(WAIT, tally)).isTrue();
        }
        assertThat(sent).isBetween(8, 200);
        assertThat(tally.inOrder()).isTrue();
        assertThat(subscriber.dropCount()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"2, 8, 0", "1000, 8, 0", "40, 50000, 0", "12, 8, 3000"})
    void lateSubscriberGetsTheHistory(int sent, int size, int growth) {
        Publisher<byte[]> publisher = sending.publisher(topic, Codec.bytes(), o -> o.history(5));
        for (int i = 1; i <= sent; i++) {
            assertThat(publisher.send(Pattern.numbered(i, size + i * growth))).isEqualTo(SendResult.SENT);
        }

        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes());
        connected(publisher, 1).send(Pattern.numbered(sent + 1, size));

        for (int i = Math.max(1, sent - 4); i <= sent + 1; i++) {
            assertThat(Pattern.numberOf(next(subscriber).value())).isEqualTo(i);
        }
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void plainWriterUpdatesItsBufferOnceThatIsRead() {
        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes());
        Publisher<byte[]> publisher = connected(
                sending.publisher(topic, Codec.bytes(), o -> o.zeroCopy(true).acknowledgeTimeout(WAIT)), 1);
        OneByteWriter writer = new OneByteWriter(1 << 20);

        for (int i = 0; i < 20; i++) {
            writer.change(i, i);
            publisher.send(writer);
            assertThat(Arrays.equals(next(subscriber).value(), writer.expected()))
                    .isTrue();
        }
        assertThat(writer.fullWrites()).isEqualTo(1);
    }

    @Test
    void subscribersReadOneFrameInPlaceAndInParallel() {
        List<String> readFrom = new CopyOnWriteArrayList<>();
        for (int i = 0; i < 12; i++) {
            receiving.subscriber(topic, Codec.segment()).onMessage(sample -> {
                readFrom.add(MemoryFileTest.fileBehind(sample.value()));
                release.acquireUninterruptibly();
            });
        }
        String writtenTo;

        try (Loan loan =
                connected(sending.publisher(topic, Codec.segment()), 12).loan(1 << 20)) {
            writtenTo = MemoryFileTest.fileBehind(loan.buffer());
            loan.publish();
        }

        until(() -> readFrom.size() == 12);
        assertThat(readFrom).containsOnly(writtenTo);
    }

    @Test
    void manyTopicsShareFewThreads() {
        int topics = 300;
        AtomicInteger received = new AtomicInteger();
        List<Publisher<String>> publishers = new ArrayList<>();
        for (int i = 0; i < topics; i++) {
            receiving.subscriber(topic + i, Codec.string()).onMessage(_ -> received.incrementAndGet());
            publishers.add(sending.publisher(topic + i, Codec.string()));
        }

        publishers.forEach(publisher -> connected(publisher, 1).send("x"));

        until(() -> received.get() == topics);
        assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> thread.getName().startsWith("ecal-ring"))
                .hasSizeLessThan(30);
    }

    @Test
    void memoryFileServesThoseWithoutTheRingBesideIt() {
        Subscriber<String> ring = receiving.subscriber(topic, Codec.string());
        Subscriber<String> file = receiving.subscriber(topic, Codec.string(), o -> o.layer(Layer.RING, false));

        connected(sending.publisher(topic, Codec.string()), 2).send("both");

        assertThat(List.of(next(ring), next(file))).extracting(Sample::layer).containsExactly(Layer.RING, Layer.SHM);
    }

    @Test
    void unknownVersionFallsBackToTheMemoryFile() throws IOException {
        Subscriber<String> subscriber = receiving.subscriber(topic, Codec.string());
        String ownFile;
        try (Publisher<String> probe = connected(sending.publisher(topic, Codec.string()), 1);
                Loan loan = probe.loan(8000)) {
            ownFile = MemoryFileTest.fileBehind(loan.buffer());
        }
        try (FileChannel wake =
                FileChannel.open(Path.of(ownFile.replaceFirst("_\\d+$", "_wake")), StandardOpenOption.WRITE)) {
            wake.write(ByteBuffer.wrap(new byte[] {2}), 8);
            connected(sending.publisher(topic, Codec.string()), 1).send("old way");

            assertThat(next(subscriber).layer()).isEqualTo(Layer.SHM);
            wake.write(ByteBuffer.wrap(new byte[] {3}), 8);
        }
    }

    @Test
    void reliableRingThatTurnsBestEffortLeavesAHeldSampleAlone() {
        List<Boolean> intact = new CopyOnWriteArrayList<>();
        Subscriber<MemorySegment> subscriber = receiving
                .subscriber(topic, Codec.segment())
                .onMessage(sample -> {
                    release.acquireUninterruptibly();
                    intact.add(Arrays.equals(
                            sample.value().toArray(ValueLayout.JAVA_BYTE), Pattern.numbered(sample.clock(), 64)));
                });
        Publisher<byte[]> publisher = connected(
                sending.publisher(
                        topic,
                        Codec.bytes(),
                        o -> o.reliability(Reliability.RELIABLE).ringSlots(1)),
                1);
        IntStream.rangeClosed(1, 100).forEach(i -> publisher.send(Pattern.numbered(i, 64)));
        release.release(10);
        until(() -> intact.size() == 10);

        publisher.reconfigure(o -> o.reliability(Reliability.BEST_EFFORT));
        IntStream.rangeClosed(101, 2000).forEach(i -> publisher.send(Pattern.numbered(i, 64)));
        release.release(2000);

        until(() -> intact.size() + subscriber.dropCount() == 2000);
        assertThat(intact).containsOnly(true);
        assertThat(subscriber.dropCount()).isPositive();
    }

    @Test
    void pollHandsOverWhatIsThereUpToItsLimit() {
        BurstTally tally = new BurstTally();
        Subscriber<byte[]> subscriber =
                receiving.subscriber(topic, Codec.bytes(), o -> o.waitStrategy(WaitStrategy.CALLER));
        Publisher<MemorySegment> publisher = connected(sending.publisher(topic, Codec.segment()), 1);
        try (Arena arena = Arena.ofConfined()) {
            IntStream.rangeClosed(1, 25)
                    .forEach(
                            i -> publisher.send(arena.allocateFrom(ValueLayout.JAVA_BYTE, Pattern.numbered(i, 8 * i))));
        }

        List<Integer> counts = Stream.generate(() -> subscriber.poll(Duration.ZERO, 10, tally))
                .limit(4)
                .toList();

        assertThat(counts).containsExactly(10, 10, 5, 0);
        assertThat(tally.inOrder()).isTrue();
    }
}
