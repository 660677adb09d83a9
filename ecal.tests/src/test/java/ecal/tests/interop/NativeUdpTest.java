package ecal.tests.interop;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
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
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class NativeUdpTest extends WithNativePeer {
    private static final NativeOptions UDP_ONLY = NativeOptions.bytes().layers(NativeOptions.Layer.UDP);
    private static final List<Integer> SIZES = List.of(0, 1, 1500, 65_300, 65_483, 200_000, 1 << 20, 8 << 20, 0, 5);
    private static final int ATTEMPTS = 20;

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

    /** Native eCAL cannot pace its fragments, so a large message may overrun the socket and need another attempt. */
    @Test
    void everySizeArrivesFromANativePublisherOrIsCounted() {
        Subscriber<byte[]> subscriber = ecal.subscriber(topic, Codec.bytes());
        NativePublisher publisher = nativePublisher(UDP_ONLY, 1);
        List<Sample<byte[]>> received = new ArrayList<>();
        long sent = 0;

        for (int size : SIZES) {
            boolean arrived = false;
            for (int attempt = 0; attempt < ATTEMPTS && !arrived; attempt++) {
                publisher.sendPattern(size, size);
                sent++;
                arrived = subscriber.poll(Duration.ofSeconds(1), sample -> received.add(sample.copy()));
            }
            assertThat(Arrays.equals(received.getLast().value(), Pattern.of(size, size)))
                    .as("%d bytes", size)
                    .isTrue();
        }

        assertThat(received).allMatch(sample -> sample.layer() == Layer.UDP);
        assertThat(received.size() + subscriber.dropCount()).isEqualTo(sent);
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
}
