package ecal.tests.interop;

import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Overflow;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.examples.person.pb.Person;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReceiveFromNativeTest extends WithNativePeer {
    @ParameterizedTest
    @EnumSource(Buffering.class)
    void bytesOfEverySizeArrive(Buffering buffering) {
        Subscriber<byte[]> subscriber = ecal.subscriber(topic, Codec.bytes());
        NativePublisher publisher = nativePublisher(buffering.applyTo(NativeOptions.bytes()), 1);

        for (int index = 0; index < Payloads.SIZES.size(); index++) {
            int size = Payloads.SIZES.get(index);
            assertThat(publisher.sendPattern(size, index)).isTrue();

            Sample<byte[]> sample = next(subscriber);
            assertThat(Arrays.mismatch(sample.value(), Pattern.of(size, index)))
                    .as("first wrong byte of %d", size)
                    .isNegative();
            assertThat(sample.clock()).isEqualTo(index + 1);
        }
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void aSampleCarriesItsTimeAndPublisher() {
        Subscriber<byte[]> subscriber = ecal.subscriber(topic, Codec.bytes());
        byte[] descriptor = Pattern.of(100, 1);

        nativePublisher(NativeOptions.bytes("Frame", "raw", descriptor), 1).send(new byte[] {1, 2, 3}, 123_456_789);

        Sample<byte[]> sample = next(subscriber);
        assertThat(sample.value()).containsExactly(1, 2, 3);
        assertThat(sample.timeMicros()).isEqualTo(123_456_789);
        assertThat(sample.publisher().processId()).isEqualTo(peer.pid());
        assertThat(sample.publisher().hostName()).isEqualTo(ecal.hostName());
        assertThat(sample.type()).isEqualTo(DataType.of("Frame", "raw", descriptor));
        assertThat(sample.layer()).isEqualTo(Layer.SHM);
    }

    @Test
    void textOfTheStringBindingArrives() {
        Subscriber<String> subscriber = ecal.subscriber(topic, Codec.string());
        NativePublisher publisher = nativePublisher(NativeOptions.text(), 1);

        for (String text : Payloads.TEXTS) {
            publisher.sendText(text);
            assertThat(next(subscriber).value()).isEqualTo(text);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"COPYING", "ZERO_COPY"})
    void protobufArrives(Buffering buffering) {
        Subscriber<Person> subscriber = ecal.subscriber(topic, Protobuf.codec(Person.getDefaultInstance()));

        nativePublisher(buffering.applyTo(NativeOptions.person()), 1).sendPerson(Payloads.PERSON_TEXT);

        Sample<Person> sample = next(subscriber);
        assertThat(sample.value()).isEqualTo(Payloads.PERSON);
        assertThat(sample.type().name()).isEqualTo(subscriber.type().name());
        assertThat(sample.type().encoding()).isEqualTo(subscriber.type().encoding());
    }

    @Test
    void aZeroCopyCallbackReadsInsideThePublishersFile() {
        Queue<Long> addresses = new ConcurrentLinkedQueue<>();
        ecal.subscriber(topic, Codec.segment())
                .onMessage(sample -> addresses.add(sample.value().address()));

        nativePublisher(NativeOptions.bytes().zeroCopy(true), 1).sendPattern(1 << 20, 1);

        Nodes.until(() -> !addresses.isEmpty());
        assertThat(MappedFiles.nameAt(addresses.remove()))
                .hasValueSatisfying(
                        name -> assertThat(MappedFiles.of(peer.pid()).present()).contains(name));
    }

    @ParameterizedTest
    @EnumSource(names = {"COPYING", "THREE_BUFFERS"})
    void acknowledgedMessagesSurviveGrowthWithoutAPause(Buffering buffering) {
        Subscriber<byte[]> subscriber = ecal.subscriber(topic, Codec.bytes());
        NativePublisher publisher = acknowledged(buffering, 1);

        IntStream.range(10, 22).forEach(bits -> publisher.sendPattern(1 << bits, bits));

        IntStream.range(10, 22)
                .forEach(bits -> assertThat(next(subscriber).value()).isEqualTo(Pattern.of(1 << bits, bits)));
    }

    @ParameterizedTest
    @EnumSource(Buffering.class)
    void anAcknowledgedBurstArrivesWholeAndInOrder(Buffering buffering) {
        Queue<Long> numbers = new ConcurrentLinkedQueue<>();
        Subscriber<byte[]> subscriber = collectingInto(numbers, ecal);
        int count = Payloads.burstLength(buffering);

        assertThat(acknowledged(buffering, 1).sendBurst(count, Payloads.BURST_MESSAGE_SIZE))
                .isEqualTo(count);

        assertWholeBurst(numbers, count);
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void aFullQueueHoldsAnAcknowledgedPublisherBack() {
        Subscriber<byte[]> subscriber = ecal.subscriber(topic, Codec.bytes(), o -> o.queue(2, Overflow.AUTOMATIC));
        NativePublisher publisher = acknowledged(Buffering.COPYING, 1);
        CompletableFuture<?> burst = CompletableFuture.runAsync(
                () -> publisher.sendBurst(50, Payloads.BURST_MESSAGE_SIZE), Thread::startVirtualThread);

        for (long number = 0; number < 50; number++) {
            assertThat(Pattern.numberOf(next(subscriber).value())).isEqualTo(number);
            ecal.awaitShutdown(Duration.ofMillis(2)); // A slow program.
        }

        assertThat(burst).succeedsWithin(Nodes.WAIT);
    }

    @ParameterizedTest
    @EnumSource(Buffering.class)
    void withoutAcknowledgementEveryMessageIsReceivedOrCountedAsDropped(Buffering buffering) {
        Queue<Long> numbers = new ConcurrentLinkedQueue<>();
        NativePublisher publisher = nativePublisher(buffering.applyTo(NativeOptions.bytes()), 0);
        peer.awaitMonitoring(all -> all.publisher(topic).isPresent());
        Subscriber<byte[]> subscriber = collectingInto(numbers, ecal);
        assertThat(subscriber.awaitPublishers(1, Nodes.WAIT)).isTrue();
        publisher.awaitSubscribers(1);
        int count = Payloads.burstLength(buffering);

        assertThat(publisher.sendBurst(count, Payloads.BURST_MESSAGE_SIZE)).isEqualTo(count);

        Nodes.until(() -> numbers.contains(count - 1L));
        await().atMost(Duration.ofSeconds(5))
                .pollInterval(Duration.ofMillis(5))
                .untilAsserted(() ->
                        assertThat(numbers.size() + subscriber.dropCount()).isEqualTo(count));
        assertThat(List.copyOf(numbers)).isSorted().doesNotHaveDuplicates();
    }

    @Test
    void twoNodesOfOneJvmReadOnePublisherAndOneCarriesOnAlone() {
        Queue<Long> leaving = new ConcurrentLinkedQueue<>();
        Queue<Long> staying = new ConcurrentLinkedQueue<>();
        Subscriber<byte[]> first = collectingInto(leaving, ecal);
        Subscriber<byte[]> second = collectingInto(staying, nodes.start("second node"));
        NativePublisher publisher = acknowledged(Buffering.COPYING, 2);
        assertThat(first.awaitPublishers(1, Nodes.WAIT)).isTrue();
        assertThat(second.awaitPublishers(1, Nodes.WAIT)).isTrue();

        publisher.sendBurst(500, Payloads.BURST_MESSAGE_SIZE);
        assertWholeBurst(leaving, 500);
        assertWholeBurst(staying, 500);

        ecal.close();
        publisher.awaitSubscribers(1);
        staying.clear();
        publisher.sendBurst(500, Payloads.BURST_MESSAGE_SIZE);
        assertWholeBurst(staying, 500);
        assertThat(leaving).hasSize(500);
    }

    private Subscriber<byte[]> collectingInto(Queue<Long> numbers, Ecal node) {
        return node.subscriber(topic, Codec.bytes()).onMessage(sample -> numbers.add(Pattern.numberOf(sample.value())));
    }

    private NativePublisher acknowledged(Buffering buffering, int subscribers) {
        return nativePublisher(buffering.applyTo(NativeOptions.bytes()).acknowledgeTimeout(Nodes.WAIT), subscribers);
    }

    private static void assertWholeBurst(Queue<Long> numbers, int count) {
        Nodes.until(() -> numbers.contains(count - 1L));
        assertThat(List.copyOf(numbers))
                .hasSize(count)
                .isEqualTo(LongStream.range(0, count).boxed().toList());
    }
}
