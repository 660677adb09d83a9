package ecal.tests.interop;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.Layer;
import ecal.api.monitoring.TopicInfo;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Build;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Beside a native process whose glibc is on the other side of 2.41, every message arrives and nothing spins. */
@NeedsWheel
class MixedGlibcTest {
    private static final int COUNT = 300;

    @AutoClose
    private final Nodes nodes = new Nodes();

    private final String topic = nodes.sandbox().topic("glibc");
    private final Ecal ecal = nodes.start("java");

    @AutoClose
    private NativePeer peer;

    @BeforeEach
    void startPeerWithOtherGlibc() {
        Path libraries = Build.root().resolve("target/other-glibc");
        Build.need(Files.isDirectory(libraries), "run .ci/other-glibc first");
        peer = NativePeer.start(
                nodes.sandbox().withRefresh(Duration.ofMillis(25)),
                "other glibc",
                libraries.resolve("loader").toString(),
                "--library-path",
                libraries.toString());
    }

    @Test
    void aNativePublisherIsAskedForAnotherLayer() {
        Subscriber<byte[]> subscriber = ecal.subscriber(topic, Codec.bytes());
        NativePublisher publisher = peer.publisher(topic, NativeOptions.bytes());
        assertThat(nodes.nextProblem()).hasMessageContaining("another layout of condition variables");
        Nodes.until(() -> subscriber.dump().contains("listening on [UDP]"));
        publisher.awaitSubscribers(2);

        for (int i = 0; i < COUNT; i++) {
            publisher.sendPattern(100, i);
            assertThat(Nodes.next(subscriber).value()).isEqualTo(Pattern.of(100, i));
        }
        try (NativePeer healthy = NativePeer.start(nodes.sandbox().withRefresh(Duration.ofMillis(25)))) {
            NativePublisher onlyMemory =
                    healthy.publisher(topic, NativeOptions.bytes().layers(NativeOptions.Layer.SHM));
            onlyMemory.awaitSubscribers(2);
            Nodes.until(() -> subscriber.publisherCount() == 2);
            onlyMemory.sendPattern(100, 1);
            assertThat(Nodes.next(subscriber).layer()).isEqualTo(Layer.SHM);
        }
        Nodes.connected(nodes.start("same glibc").publisher(topic, Codec.bytes()), 1)
                .send(new byte[1]);
        assertThat(Nodes.next(subscriber).layer()).isEqualTo(Layer.RING);
    }

    /** eCAL after 6.1.1 sends only on the layers that it chose at the first registration of each present subscriber. */
    @Test
    void aStandInKeepsAskingEvenIfTheNetworkIsAlreadyOffered() {
        NativePublisher publisher = peer.publisher(topic, NativeOptions.bytes());
        Subscriber<byte[]> earlier = ecal.subscriber(topic, Codec.bytes(), o -> o.layer(Layer.SHM, false));
        publisher.awaitSubscribers(1);
        Subscriber<byte[]> subscriber = ecal.subscriber(topic, Codec.bytes());
        assertThat(nodes.nextProblem()).hasMessageContaining("a glibc with another layout");
        publisher.awaitSubscribers(3);
        earlier.close();
        publisher.awaitSubscribers(2);
        Nodes.until(() -> subscriber.dump().contains("listening on [UDP]"));

        publisher.sendPattern(100, 1);
        assertThat(Nodes.next(subscriber).layer()).isEqualTo(Layer.UDP);
        assertThat(subscribers())
                .filteredOn(each -> each.attributes().containsKey("stands_in_for"))
                .hasSize(1);
        subscriber.close();
        publisher.awaitSubscribers(0);
    }

    @Test
    void aStandInComesAndGoesWithoutDisturbingJavaPublishers() {
        Subscriber<byte[]> subscriber = ecal.subscriber(topic, Codec.bytes());
        List<Publisher<byte[]>> others = List.of(
                Nodes.connected(ecal.publisher(topic, Codec.bytes()), 1),
                Nodes.connected(nodes.start("same glibc").publisher(topic, Codec.bytes()), 1));
        NativePublisher publisher = peer.publisher(topic, NativeOptions.bytes());
        assertThat(nodes.nextProblem()).hasMessageContaining("a glibc with another layout");

        exchangeUntil(others, subscriber, () -> subscribers().size() == 2 && publisher.connections() == 2);
        publisher.close();
        exchangeUntil(others, subscriber, () -> subscribers().size() == 1);
        assertThat(subscriber.dropCount()).isZero();
    }

    private static void exchangeUntil(
            List<Publisher<byte[]>> publishers, Subscriber<byte[]> subscriber, BooleanSupplier condition) {
        Nodes.until(() -> {
            for (Publisher<byte[]> publisher : publishers) {
                assertThat(publisher.subscriberCount()).isOne();
                assertThat(publisher.send(new byte[1])).isEqualTo(SendResult.SENT);
                assertThat(Nodes.next(subscriber).value()).hasSize(1);
            }
            return condition.getAsBoolean();
        });
    }

    private List<TopicInfo> subscribers() {
        return ecal.monitoring().snapshot().subscribers();
    }

    @Test
    void itsMemoryFileIsPolledIfThereIsNoOtherLayer() {
        Subscriber<byte[]> subscriber = ecal.subscriber(topic, Codec.bytes(), o -> o.layer(Layer.UDP, false));
        NativePublisher publisher = peer.publisher(topic, NativeOptions.bytes());
        assertThat(nodes.nextProblem()).hasMessageContaining("another layout of condition variables");
        publisher.awaitSubscribers(1);

        for (int i = 0; i < COUNT; i++) {
            publisher.sendPattern(100, i);
            assertThat(Nodes.next(subscriber).value()).isEqualTo(Pattern.of(100, i));
        }
    }

    @Test
    void pollingNeitherHoldsUpABurstNorTearsAMessage() {
        List<byte[]> received = new CopyOnWriteArrayList<>();
        ecal.subscriber(topic, Codec.bytes(), o -> o.layer(Layer.UDP, false))
                .onMessage(sample -> received.add(sample.value()));
        NativePublisher publisher = peer.publisher(topic, NativeOptions.bytes());
        assertThat(nodes.nextProblem()).hasMessageContaining("another layout of condition variables");
        publisher.awaitSubscribers(1);

        assertThat(publisher.sendBurst(5000, 4000)).isEqualTo(5000);
        Nodes.until(() -> !received.isEmpty() && Pattern.numberOf(received.getLast()) == 4999);
        assertThat(received)
                .allMatch(message -> Arrays.equals(message, Pattern.numbered(Pattern.numberOf(message), 4000)));
        assertThat(peer.process().errorLines()).noneMatch(line -> line.contains("Could not lock"));
    }

    @Test
    void aNativeSubscriberIsServedOnAnotherLayer() {
        NativeSubscriber subscriber = peer.subscriber(topic, NativeOptions.bytes());
        Publisher<byte[]> publisher = Nodes.connected(ecal.publisher(topic, Codec.bytes()), 1);
        assertThat(nodes.nextProblem()).hasMessageContaining("another layout of condition variables");
        assertThat(publisher.dump()).contains("connected over UDP");

        for (int i = 0; i < COUNT; i++) {
            publisher.send(Pattern.of(100, i));
            assertThat(subscriber.next().content()).isEqualTo(Pattern.of(100, i));
        }
    }
}
