package ecal.tests.interop;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.NativeMessage;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.Pattern;
import java.net.DatagramSocket;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NativeUdpTest extends WithNativePeer {
    private static final NativeOptions UDP_ONLY = NativeOptions.bytes().layers(NativeOptions.Layer.UDP);
    private static final int LARGEST = 8 << 20;
    private static final List<Integer> SIZES = List.of(0, 1, 1500, 65_300, 65_483, 200_000, 1 << 20, LARGEST, 0, 5);

    @Test
    void nativeSubscriberGetsEverySize() {
        NativeSubscriber subscriber = nativeSubscriber(UDP_ONLY);
        Publisher<byte[]> publisher =
                connected(ecal.publisher(topic, Codec.bytes(), o -> o.udpBandwidth(20_000_000)), 1);

        for (int size : SIZES) {
            byte[] content = Pattern.of(size, size);
            publisher.send(content, SendOptions.defaults().timeMicros(size + 1L));

            NativeMessage message = subscriber.next();
            assertContent(message, content);
            assertThat(message.timeMicros()).isEqualTo(size + 1L);
            assertThat(message.publisherId()).isEqualTo(publisher.id().number());
        }
    }

    /** Native eCAL cannot pace its fragments, so only what fits the socket arrives however late the receiver runs. */
    @Test
    void everySizeThatFitsTheSocketArrivesFromANativePublisher() throws SocketException {
        Subscriber<byte[]> subscriber = ecal.subscriber(topic, Codec.bytes());
        NativePublisher publisher = nativePublisher(UDP_ONLY, 1);
        int fitting = grantedBuffer();

        for (int wanted : SIZES) {
            int size = Math.min(wanted, fitting);
            publisher.sendPattern(size, size);

            Sample<byte[]> sample = next(subscriber);
            assertPattern(sample.value(), size);
            assertThat(sample.layer()).isEqualTo(Layer.UDP);
        }
        assertThat(subscriber.dropCount()).isZero();
    }

    /** The scheduler decides which, with the default buffer and with that of stock Linux. */
    @ParameterizedTest
    @ValueSource(ints = {5_242_880, 212_992})
    void largerMessageOfANativePublisherArrivesWholeOrIsCounted(int buffer) {
        Subscriber<byte[]> subscriber = nodes.start("receiving", c -> c.udp(o -> o.receiveBuffer(buffer)))
                .subscriber(topic, Codec.bytes());
        NativePublisher publisher = nativePublisher(UDP_ONLY, 1);
        publisher.sendPattern(1, 1);
        assertPattern(next(subscriber).value(), 1);

        publisher.sendPattern(LARGEST, LARGEST);
        // A loss shows with the next message that arrives, and the socket may still be too full for one.
        List<byte[]> received = new ArrayList<>();
        AtomicLong sent = new AtomicLong(1);
        until(() -> {
            publisher.sendPattern(1, 1);
            sent.incrementAndGet();
            return subscriber.poll(Duration.ofMillis(100), sample -> received.add(sample.value()));
        });
        publisher.sendPattern(2, 2);
        while (received.getLast().length != 2) {
            received.add(next(subscriber).value());
        }

        received.forEach(value -> assertPattern(value, value.length));
        assertThat(received).extracting(value -> value.length).isSubsetOf(LARGEST, 1, 2);
        assertThat(received.size() + subscriber.dropCount()).isEqualTo(sent.get() + 1);
    }

    @Test
    void lastMessageOfANativePublisherArrives() {
        Subscriber<byte[]> subscriber = ecal.subscriber(topic, Codec.bytes());
        try (NativePublisher publisher = peer.publisher(topic, UDP_ONLY)) {
            publisher.awaitSubscribers(1);
            publisher.send(new byte[] {7});
        }
        assertThat(next(subscriber).value()).containsExactly(7);
    }

    /** The kernel sets aside twice this figure, for its own bookkeeping. */
    private int grantedBuffer() throws SocketException {
        try (DatagramSocket socket = new DatagramSocket(null)) {
            socket.setReceiveBufferSize(nodes.sandbox().configuration().udp().receiveBuffer());
            return socket.getReceiveBufferSize();
        }
    }

    /** A failed comparison of arrays would print megabytes. */
    private static void assertPattern(byte[] value, int size) {
        assertThat(Arrays.mismatch(value, Pattern.of(size, size)))
                .as("first wrong byte of %d", size)
                .isEqualTo(-1);
    }
}
