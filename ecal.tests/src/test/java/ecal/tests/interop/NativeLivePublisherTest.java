package ecal.tests.interop;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.api.codec.Codec;
import ecal.api.config.LayerMode;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.examples.person.pb.Person;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

/** Changes to a publisher that is in use, as native eCAL sees them. */
class NativeLivePublisherTest extends WithNativePeer {
    @Test
    void aNativeSubscriberFollowsFromLayerToLayer() {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.text());
        Publisher<String> publisher = connected(ecal.publisher(topic, Codec.string()), 1);
        subscriber.awaitPublishers(1);
        for (LayerMode shm : List.of(LayerMode.ON_DEMAND, LayerMode.OFF, LayerMode.ON_DEMAND)) {
            publisher.reconfigure(o -> o.layer(Layer.SHM, shm));
            connected(publisher, 1).send(shm.name());
            assertThat(subscriber.next().text()).isEqualTo(shm.name());
            Set<NativeOptions.Layer> active =
                    Set.of(shm == LayerMode.OFF ? NativeOptions.Layer.UDP : NativeOptions.Layer.SHM);
            peer.awaitMonitoring(seen -> seen.publisher(topic)
                            .filter(entry -> entry.activeLayers().equals(active))
                            .isPresent()
                    && seen.subscriber(topic)
                            .filter(entry -> entry.activeLayers().containsAll(active))
                            .isPresent());
        }
    }

    @Test
    void buffersAndZeroCopyChangeWithoutLoss() {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.text());
        Publisher<String> publisher = connected(ecal.publisher(topic, Codec.string()), 1);
        for (int count : List.of(1, 3, 2, 1)) {
            publisher.reconfigure(o -> o.bufferCount(count).zeroCopy(count > 1).acknowledgeTimeout(Nodes.WAIT));
            for (int i = 0; i < 4; i++) {
                assertThat(publisher.send(count + "/" + i)).isEqualTo(SendResult.SENT);
                assertThat(subscriber.next().text()).isEqualTo(count + "/" + i);
            }
        }
    }

    @Test
    void monitoringShowsTheTypeAsItChangesAndSkipsAttributes() {
        DataType person = Protobuf.codec(Person.getDefaultInstance()).type();
        Publisher<byte[]> publisher = ecal.publisher(topic, Codec.bytes());
        publisher.setAttribute("place", "left");
        publisher.setType(person);
        awaitType(person.name(), person.descriptorSize());
        publisher.reconfigure(o -> o.shareDescriptor(false));
        awaitType(person.name(), 0);
        publisher.reconfigure(o -> o.shareDescriptor(true).shareTypeName(false));
        awaitType("", person.descriptorSize());
    }

    private void awaitType(String name, int descriptorSize) {
        peer.awaitMonitoring(seen -> seen.publisher(topic)
                .filter(entry ->
                        entry.typeName().equals(name) && entry.descriptorHex().length() == 2 * descriptorSize)
                .isPresent());
    }

    @Test
    void theOnlyPublisherHearsWhatANativeSubscriberLoses() {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.burst());
        Publisher<byte[]> publisher = connected(ecal.publisher(topic, Codec.bytes()), 1);
        subscriber.awaitPublishers(1);
        AtomicLong drops = new AtomicLong();
        publisher.onEvent(event -> drops.addAndGet(event.dropped()));
        int count = 20_000;
        for (int i = 0; i < count; i++) {
            publisher.send(Pattern.numbered(i, 64));
        }
        long lost = count - subscriber.awaitBurst(count - 1).count();
        assertThat(lost).isPositive();
        await().untilAsserted(() -> assertThat(drops).hasValue(lost));
    }

    @Test
    void nativeMessagesHaveFilterIdZero() {
        Subscriber<String> other = ecal.subscriber(topic, Codec.string(), o -> o.filterIds(Set.of(1L)));
        Subscriber<String> zero = ecal.subscriber(topic, Codec.string(), o -> o.filterIds(Set.of(0L)));
        NativePublisher publisher = nativePublisher(NativeOptions.text(), 2);
        assertThat(zero.awaitPublishers(1, Nodes.WAIT)).isTrue();
        publisher.sendText("plain");
        assertThat(next(zero).value()).isEqualTo("plain");
        assertThat(other.poll(Duration.ofMillis(50), _ -> {})).isFalse();
    }
}
