package ecal.tests.promises;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.codec.TrackingWriter;
import ecal.api.config.Overflow;
import ecal.api.config.SubscriberOptions;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** No policy costs a copy while its subscriber keeps up, and nothing that is read in place is ever half right. */
class InPlaceTest extends OnOneLayer {
    static Stream<Object[]> everyPolicy() {
        Stream<UnaryOperator<SubscriberOptions>> policies =
                Stream.of(Overflow.values()).map(overflow -> o -> o.queue(4, overflow));
        return Stream.concat(policies, Stream.<UnaryOperator<SubscriberOptions>>of(o -> o.latestOnly(true)))
                .flatMap(policy -> Stream.of(Layer.RING, Layer.SHM).map(layer -> new Object[] {layer, policy}));
    }

    @ParameterizedTest
    @MethodSource("everyPolicy")
    void aCallbackThatKeepsUpReadsSharedMemory(Layer layer, UnaryOperator<SubscriberOptions> policy) {
        BlockingQueue<Long> addresses = new LinkedBlockingQueue<>();
        subscriber(layer, policy)
                .onMessage(sample -> addresses.add(sample.payload().address()));
        Publisher<byte[]> publisher = connected(publisher(o -> o.zeroCopy(true)), 1);

        until(() -> publisher.send(new byte[50_000]).wasSent() && isShared(addresses.take()));
    }

    @Test
    void aMessageThatWaitsInPlaceOutlastsItsRing() {
        Subscriber<byte[]> subscriber = subscriber(Layer.RING, o -> o.queue(2, Overflow.DROP_NEWEST));
        try (Publisher<byte[]> publisher =
                connected(publisher(o -> RELIABLE.apply(o).ringSlots(1)), 1)) {
            send(publisher, 1, 100, 50_000);
        }
        until(() -> subscriber.publisherCount() == 0);

        expect(subscriber, 1, 2);
        assertThat(subscriber.dropCount()).isEqualTo(98);
    }

    @ParameterizedTest
    @EnumSource(names = {"RING", "SHM", "IN_PROCESS"})
    void aSegmentBetweenTwoPartialWritesLeavesNoTrace(Layer layer) {
        Subscriber<byte[]> subscriber = subscriber(layer, o -> o.layer(Layer.IN_PROCESS, layer == Layer.IN_PROCESS));
        Publisher<MemorySegment> publisher = connected(
                sending.publisher(
                        topic, Codec.segment(), o -> ACKNOWLEDGED.apply(o).zeroCopy(true)),
                1);
        TrackingWriter unchanging = new TrackingWriter() {
            @Override
            public long size() {
                return 5000;
            }

            @Override
            public boolean writeFull(MemorySegment buffer) {
                return buffer.fill((byte) 1) != null;
            }

            @Override
            public long revision() {
                return 0;
            }

            @Override
            public boolean writeChangesSince(long revision, MemorySegment buffer) {
                return true;
            }
        };
        for (int round = 0; round < 3; round++) {
            publisher.send(unchanging);
            assertThat(next(subscriber).value()).containsOnly(1);
            publisher.send(Arena.ofAuto().allocate(5000));
            assertThat(next(subscriber).value()).containsOnly(0);
        }
    }

    private static boolean isShared(long address) throws IOException {
        return Files.readAllLines(Path.of("/proc/self/maps")).stream()
                .filter(line -> line.contains("/dev/shm/"))
                .map(line -> line.split("[- ]"))
                .anyMatch(words -> Long.parseLong(words[0], 16) <= address && address < Long.parseLong(words[1], 16));
    }
}
