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
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class NativeTcpTest extends WithNativePeer {
    private static final List<Integer> SIZES = List.of(0, 1, 7, 16_384, 16_385, 65_537, 1 << 20, 8 << 20, 0, 5);
    private static final NativeOptions TCP_ONLY = NativeOptions.bytes().layers(NativeOptions.Layer.TCP);

    @Test
    void everySizeReachesNative() {
        NativeSubscriber subscriber = nativeSubscriber(TCP_ONLY);
        Publisher<byte[]> publisher = connected(ecal.publisher(topic, Codec.bytes()), 1);

        for (int index = 0; index < SIZES.size(); index++) {
            byte[] content = Pattern.of(SIZES.get(index), index);
            publisher.send(content, SendOptions.defaults().timeMicros(1000 + index));

            NativeMessage message = subscriber.next();
            assertContent(message, content);
            assertThat(List.of(message.clock(), message.timeMicros())).containsExactly(index + 1L, index + 1000L);
        }
    }

    @Test
    void everySizeArrivesFromNative() {
        Subscriber<byte[]> subscriber = ecal.subscriber(topic, Codec.bytes(), o -> o.layer(Layer.TCP, true));
        NativePublisher publisher = nativePublisher(TCP_ONLY, 1);
        until(() -> subscriber.publisherCount() == 1);

        for (int size : SIZES) {
            publisher.sendPattern(size, size);

            Sample<byte[]> sample = next(subscriber);
            assertThat(Arrays.mismatch(sample.value(), Pattern.of(size, size))).isNegative();
            assertThat(sample.layer()).isEqualTo(Layer.TCP);
        }
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void firstMessageReachesTwoSubscribersOnOneConnection() {
        List<NativeSubscriber> subscribers = List.of(nativeSubscriber(TCP_ONLY), nativeSubscriber(TCP_ONLY));

        for (byte round = 0; round < 5; round++) {
            try (Publisher<byte[]> publisher = connected(ecal.publisher(topic, Codec.bytes()), 2)) {
                publisher.send(new byte[] {round});
                for (NativeSubscriber subscriber : subscribers) {
                    assertThat(subscriber.next().content()).containsExactly(round);
                }
            }
        }
    }
}
