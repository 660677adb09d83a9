package ecal.tests.churn;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Queues in a JVM of 64 MiB, whose direct memory runs short in three ways. */
record QueueMemory(Ecal ecal, Layer layer) {
    private static final int MIB = 1 << 20;
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    private record Topic(Subscriber<MemorySegment> subscriber, Publisher<MemorySegment> publisher) {
        void send(int count, int size) {
            try (Arena arena = Arena.ofShared()) {
                MemorySegment message = arena.allocate(size);
                for (int i = 0; i < count; i++) {
                    assertThat(publisher.send(message)).isEqualTo(SendResult.SENT);
                }
            }
        }

        void receive(int count) {
            for (int i = 0; i < count; i++) {
                assertThat(subscriber.poll(PATIENCE, _ -> {})).isTrue();
            }
            assertThat(subscriber.dropCount()).isZero();
        }
    }

    /** Takes the scene and the layer. */
    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("queues")) {
            QueueMemory scenes = new QueueMemory(ecal, Layer.valueOf(args[1]));
            switch (args[0]) {
                case "idle" -> scenes.idleQueuesLeaveRoomForABurst();
                case "uneven" -> scenes.aQueueThatFillsAndEmptiesNeedsNoCollector();
                default -> scenes.aMessageWaitsForMemoryThatTheProgramHolds();
            }
        }
    }

    private void idleQueuesLeaveRoomForABurst() {
        for (int i = 0; i < 40; i++) {
            Topic map = topic("map" + i);
            map.send(1, MIB);
            map.receive(1);
            map.publisher.close();
        }
        Topic small = topic("small");
        small.send(100, 64);
        small.publisher.close();
        small.receive(100);
    }

    private void aQueueThatFillsAndEmptiesNeedsNoCollector() {
        Topic frames = topic("frames");
        for (int round = 0; round < 15; round++) {
            frames.send(14, MIB);
            frames.receive(14);
        }
    }

    private void aMessageWaitsForMemoryThatTheProgramHolds() {
        Topic map = topic("map");
        List<ByteBuffer> held = new ArrayList<>(List.of(ByteBuffer.allocateDirect(61 * MIB)));
        long before = fullCollections();
        map.send(1, 3 * MIB);
        // The JVM collects once for each attempt.
        until(() -> fullCollections() > before + 1 || map.subscriber.dropCount() > 0);
        held.clear();
        assertThat(next(map.subscriber).value().byteSize()).isEqualTo(3 * MIB);
    }

    private static long fullCollections() {
        return ManagementFactory.getGarbageCollectorMXBeans().stream()
                .filter(collector -> collector.getName().matches(".*(Old|MarkSweep).*"))
                .mapToLong(GarbageCollectorMXBean::getCollectionCount)
                .sum();
    }

    private Topic topic(String name) {
        Subscriber<MemorySegment> subscriber = ecal.subscriber(name, Codec.segment(), options -> {
            for (Layer each : Layer.values()) {
                options = options.layer(each, each == layer || (each == Layer.SHM && layer == Layer.RING));
            }
            return options;
        });
        Publisher<MemorySegment> publisher = ecal.publisher(
                name,
                Codec.segment(),
                o -> o.reliability(Reliability.RELIABLE)
                        .sendTimeout(PATIENCE)
                        .localPriority(List.of(layer == Layer.TCP ? Layer.TCP : Layer.SHM)));
        return new Topic(subscriber, connected(publisher, 1));
    }
}
