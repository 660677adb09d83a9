package ecal.tests.interop;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.config.LayerMode;
import ecal.api.config.PublisherOptions;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.NativeMessage;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.OneByteWriter;
import ecal.tests.harness.Pattern;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One publisher and subscribers on different layers. */
class MixedLayersTest {
    private static final String TOPIC = "mixed";
    private static final List<Layer> NATIVE_LAYERS = List.of(Layer.SHM, Layer.UDP, Layer.TCP);
    private static final int MESSAGES = 50;

    private final Nodes nodes = new Nodes();
    private final Ecal sender = nodes.start("sender");
    private final Ecal receiver = nodes.start("receiver");

    @AfterEach
    void close() {
        nodes.close();
    }

    @Test
    @NeedsWheel
    void everySubscriberGetsEachMessageOnceFromOneWrite() {
        try (NativePeer peer = startWheel()) {
            Map<Layer, Subscriber<byte[]>> ours = new EnumMap<>(Layer.class);
            ours.put(Layer.IN_PROCESS, subscribe(sender, Layer.IN_PROCESS));
            NATIVE_LAYERS.forEach(layer -> ours.put(layer, subscribe(receiver, layer)));
            List<NativeSubscriber> theirs =
                    NATIVE_LAYERS.stream().map(layer -> subscribe(peer, layer)).toList();
            Publisher<byte[]> publisher = connected(sender.publisher(TOPIC, Codec.bytes(), o -> o.zeroCopy(true)), 7);
            OneByteWriter content = new OneByteWriter(3000);
            CountingWriter writer = new CountingWriter(content);

            for (int clock = 1; clock <= MESSAGES; clock++) {
                content.change(clock, clock);
                assertThat(publisher.send(writer)).isEqualTo(SendResult.SENT);
                for (Map.Entry<Layer, Subscriber<byte[]>> subscriber : ours.entrySet()) {
                    Sample<byte[]> sample = next(subscriber.getValue());
                    assertThat(sample.layer()).isEqualTo(subscriber.getKey());
                    assertThat(sample.clock()).isEqualTo(clock);
                    assertThat(sample.value()).isEqualTo(content.expected());
                }
                for (NativeSubscriber subscriber : theirs) {
                    NativeMessage message = subscriber.next();
                    assertThat(message.clock()).isEqualTo(clock);
                    assertThat(message.content()).isEqualTo(content.expected());
                }
            }
            assertThat(writer.writes).isEqualTo(MESSAGES);
            assertThat(content.fullWrites()).isOne();
        }
    }

    @Test
    @NeedsWheel
    void aNativePublisherOnThreeLayersGivesNoDuplicates() {
        try (NativePeer peer = startWheel()) {
            List<Subscriber<byte[]>> subscribers = new ArrayList<>();
            NATIVE_LAYERS.forEach(layer -> subscribers.add(subscribe(receiver, layer)));
            subscribers.add(subscribe(sender, Layer.SHM, Layer.UDP, Layer.TCP));
            NativePublisher publisher = peer.publisher(TOPIC, NativeOptions.bytes());
            publisher.awaitSubscribers(subscribers.size());
            until(() -> subscribers.stream().allMatch(subscriber -> subscriber.publisherCount() == 1));

            for (int seed = 1; seed <= MESSAGES; seed++) {
                publisher.sendPattern(3000, seed);
                for (Subscriber<byte[]> subscriber : subscribers) {
                    assertThat(next(subscriber).value()).isEqualTo(Pattern.of(3000, seed));
                }
            }
            assertThat(subscribers).allMatch(subscriber -> subscriber.dropCount() == 0);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SHM", "UDP", "TCP"})
    void theFirstCommonLayerOfThePriorityListIsChosen(Layer first) {
        List<Layer> priority = Stream.concat(Stream.of(first), NATIVE_LAYERS.stream())
                .distinct()
                .toList();
        assertThat(layerChosenBy(o -> o.localPriority(priority))).isEqualTo(first);
    }

    @Test
    void aLayerThatIsOffIsPassedOver() {
        assertThat(layerChosenBy(o -> o.layer(Layer.SHM, LayerMode.OFF).layer(Layer.UDP, LayerMode.OFF)))
                .isEqualTo(Layer.TCP);
    }

    @Test
    void noCommonLayerIsReported() {
        subscribe(receiver, Layer.TCP);
        Publisher<byte[]> publisher = sender.publisher(TOPIC, Codec.bytes(), o -> o.layer(Layer.TCP, LayerMode.OFF));
        assertThat(nodes.nextProblem()).hasMessageContainingAll(TOPIC, "no layer in common");
        assertThat(publisher.send(new byte[1])).isEqualTo(SendResult.NO_SUBSCRIBERS);
    }

    /** Datagrams arrive in order, so one from a publisher that is always on shows that none came before it. */
    @Test
    void aLayerSendsOnlyWhileItHasASubscriberUnlessItIsAlwaysOn() throws IOException {
        try (DatagramSocket tap = new DatagramSocket(null)) {
            tap.setReuseAddress(true);
            tap.setSoTimeout((int) Nodes.WAIT.toMillis());
            tap.bind(new InetSocketAddress("127.255.255.255", nodes.sandbox().payloadPort()));
            Publisher<String> always =
                    sender.publisher("unheard", Codec.string(), o -> o.layer(Layer.UDP, LayerMode.ALWAYS));
            Publisher<String> onDemand = sender.publisher(TOPIC, Codec.string());
            subscribe(receiver, Layer.SHM);
            connected(onDemand, 1).send("before");
            try (Subscriber<byte[]> _ = subscribe(receiver, Layer.UDP)) {
                connected(onDemand, 2).send("during");
            }
            until(() -> onDemand.subscriberCount() == 1);
            assertThat(onDemand.send("after")).isEqualTo(SendResult.SENT);
            always.send("regardless");

            assertThat(nextDatagram(tap)).contains("during");
            assertThat(nextDatagram(tap)).contains("regardless");
        }
    }

    private static String nextDatagram(DatagramSocket socket) throws IOException {
        DatagramPacket packet = new DatagramPacket(new byte[2048], 2048);
        socket.receive(packet);
        return new String(packet.getData(), 0, packet.getLength(), StandardCharsets.ISO_8859_1);
    }

    private Layer layerChosenBy(UnaryOperator<PublisherOptions> options) {
        Subscriber<byte[]> subscriber = subscribe(receiver, Layer.SHM, Layer.UDP, Layer.TCP);
        connected(sender.publisher(TOPIC, Codec.bytes(), options), 1).send(new byte[1]);
        return next(subscriber).layer();
    }

    private NativePeer startWheel() {
        return NativePeer.start(nodes.sandbox().withRefresh(Duration.ofMillis(100)));
    }

    private static NativeSubscriber subscribe(NativePeer peer, Layer layer) {
        return peer.subscriber(TOPIC, NativeOptions.bytes().layers(NativeOptions.Layer.valueOf(layer.name())));
    }

    private static Subscriber<byte[]> subscribe(Ecal node, Layer... layers) {
        return node.subscriber(TOPIC, Codec.bytes(), NodeProgram.only(List.of(layers)));
    }

    private static final class CountingWriter implements PayloadWriter {
        private final PayloadWriter writer;
        private int writes;

        CountingWriter(PayloadWriter writer) {
            this.writer = writer;
        }

        @Override
        public long size() {
            return writer.size();
        }

        @Override
        public boolean writeFull(MemorySegment buffer) {
            writes++;
            return writer.writeFull(buffer);
        }

        @Override
        public boolean writeModified(MemorySegment buffer) {
            writes++;
            return writer.writeModified(buffer);
        }
    }
}
