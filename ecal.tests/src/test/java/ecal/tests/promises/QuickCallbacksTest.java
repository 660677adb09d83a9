package ecal.tests.promises;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.monitoring.Monitoring;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.tests.conformance.BurstTally;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The ways in which a callback is reached sooner cost no message, and hold up no other topic. */
class QuickCallbacksTest extends OnOneLayer {
    @ParameterizedTest
    @EnumSource(names = {"RING", "SHM"})
    void aPredictiveSubscriberGetsAllWhenTheRhythmBreaks(Layer layer) {
        BurstTally tally = new BurstTally();
        subscriber(layer, o -> o.waitStrategy(WaitStrategy.PREDICTIVE)).onMessage(tally);
        Publisher<byte[]> publisher = connected(publisher(RELIABLE), 1);
        long number = 0;
        for (int periodMicros : new int[] {1000, 0, 5000, 200, 1000}) {
            for (int i = 0; i < 40; i++) {
                send(publisher, ++number, number, 64);
                LockSupport.parkNanos(periodMicros * 1000L);
            }
            long sent = number;
            until(() -> tally.received() == sent);
        }
        assertThat(tally.inOrder()).isTrue();
    }

    @Test
    void aCallbackThatBlocksTheUdpThreadIsLeftBehind() {
        AtomicBoolean blocked = new AtomicBoolean();
        BurstTally tally = new BurstTally();
        subscriber(Layer.UDP).onMessage(sample -> {
            if (Thread.currentThread().getName().startsWith("ecal-udp") && !blocked.getAndSet(true)) {
                release.acquireUninterruptibly();
            }
            tally.accept(sample);
        });
        Subscriber<byte[]> other = receiving.subscriber(topic + "other", Codec.bytes(), only(Layer.UDP));
        Publisher<byte[]> otherPublisher = connected(sending.publisher(topic + "other", Codec.bytes()), 1);
        Publisher<byte[]> publisher = connected(publisher(o -> o), 1);
        AtomicLong sent = new AtomicLong();
        until(() -> publisher.send(Pattern.numbered(sent.incrementAndGet(), 8)).wasSent() && blocked.get());

        send(publisher, sent.incrementAndGet(), sent.get(), 8);
        send(otherPublisher, 1, 3, 8);
        expect(other, 1, 3);

        release.release();
        until(() -> tally.received() == sent.get());
        assertThat(tally.inOrder()).isTrue();
    }

    @Test
    void theWarmUpIsSeenByNoPeerAndLeavesNothing() {
        Monitoring monitoring = receiving.monitoring();
        JavaPeer peer =
                new JavaPeer(Jvm.testClass(NodeProgram.class).in(nodes.sandbox().with("java.warm_up", true)));
        try (peer) {
            peer.publish(topic, Reliability.BEST_EFFORT);
            Subscriber<byte[]> subscriber = subscriber(Layer.RING);
            Path threads = Path.of("/proc", Long.toString(peer.process().pid()), "task");
            peer.awaitSubscribers(topic, 1);
            Set<String> topics = new HashSet<>();
            until(() -> {
                monitoring.snapshot().publishers().forEach(each -> topics.add(each.name()));
                return !topics.isEmpty() && namesIn(threads).noneMatch("ecal-warm-up"::equals);
            });
            assertThat(topics).containsOnly(topic);
            peer.send(topic, 1, 8, Duration.ZERO);
            assertThat(Nodes.next(subscriber).clock()).isOne();
            until(() -> Files.readAllLines(threads.resolveSibling("maps")).stream()
                            .filter(line -> line.matches(".*/dev/shm/ecal_j[0-9a-f]+_[0-9].*"))
                            .count()
                    == 1);
            assertThat(peer.problems()).isEmpty();
        }
    }

    @Test
    void threadsOfABusyMomentEndWhileMessagesGoOn() {
        AtomicInteger blocked = new AtomicInteger();
        Set<Thread> crowd = ConcurrentHashMap.newKeySet();
        for (int i = 0; i < 5; i++) {
            subscriber(Layer.RING).onMessage(sample -> {
                if (sample.clock() == 1) {
                    crowd.add(Thread.currentThread());
                    blocked.incrementAndGet();
                    release.acquireUninterruptibly();
                }
            });
        }
        Subscriber<byte[]> other =
                receiving.subscriber(topic + "other", Codec.bytes()).onMessage(_ -> {});
        Publisher<byte[]> ticking = connected(sending.publisher(other.topic(), Codec.bytes()), 1);
        send(connected(publisher(o -> o), 5), 1, 1, 8);
        until(() -> blocked.get() == 5);
        release.release(5);

        until(() -> ticking.send(new byte[8]).wasSent()
                && crowd.stream().filter(Thread::isAlive).count() <= 3);
        assertThat(other.dropCount()).isZero();
    }

    @Test
    void everySubscriberThatJoinsAStreamIsWoken() {
        subscriber(Layer.RING).onMessage(_ -> {});
        Publisher<byte[]> publisher = connected(publisher(o -> o), 1);
        CompletableFuture<Void> stream = CompletableFuture.runAsync(
                () -> {
                    while (publisher.isOpen()) {
                        publisher.send(new byte[64]);
                    }
                },
                Thread.ofPlatform()::start);

        try (publisher) {
            IntStream.range(0, 300).parallel().forEach(_ -> {
                CompletableFuture<Long> first = new CompletableFuture<>();
                try (Subscriber<byte[]> _ =
                        subscriber(Layer.RING).onMessage(sample -> first.complete(sample.clock()))) {
                    assertThat(first).succeedsWithin(WAIT);
                }
            });
        }
        stream.join();
    }

    private static Stream<String> namesIn(Path threads) {
        return Stream.of(threads.toFile().listFiles()).map(thread -> {
            try {
                return Files.readString(thread.toPath().resolve("comm")).strip();
            } catch (IOException _) {
                return "ended";
            }
        });
    }

    @Test
    void aLateInterruptOfACallbacksThreadCostsNoMessage() {
        AtomicReference<Thread> thread = new AtomicReference<>(Thread.currentThread());
        BurstTally tally = new BurstTally();
        subscriber(Layer.UDP).onMessage(sample -> {
            thread.set(Thread.currentThread());
            tally.accept(sample);
        });
        Publisher<byte[]> publisher = connected(publisher(o -> o), 1);
        AtomicLong sent = new AtomicLong();
        until(() -> publisher.send(Pattern.numbered(sent.incrementAndGet(), 8)).wasSent()
                && thread.get().getName().startsWith("ecal-udp"));
        Thread reader = thread.get();
        until(() -> tally.received() == sent.get() && reader.getStackTrace()[0].isNativeMethod());

        reader.interrupt();

        send(publisher, sent.get() + 1, sent.addAndGet(20), 8);
        until(() -> tally.received() == sent.get());
        assertThat(reader.isAlive()).isTrue();
    }
}
