package ecal.tests.interop;

import static ecal.tests.harness.Nodes.connected;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.examples.person.pb.Person;
import ecal.tests.harness.NativeMessage;
import ecal.tests.harness.NativeMonitoring;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.OneByteWriter;
import ecal.tests.harness.Pattern;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SendToNativeTest extends WithNativePeer {
    @ParameterizedTest
    @EnumSource(Buffering.class)
    void bytesOfEverySizeArrive(Buffering buffering) {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.bytes());
        Publisher<byte[]> publisher = connected(ecal.publisher(topic, Codec.bytes(), buffering::applyTo), 1);

        for (int index = 0; index < Payloads.SIZES.size(); index++) {
            byte[] content = Pattern.of(Payloads.SIZES.get(index), index);
            assertThat(publisher.send(content)).isEqualTo(SendResult.SENT);

            NativeMessage message = subscriber.next();
            assertContent(message, content);
            assertThat(message.clock()).isEqualTo(index + 1);
        }
    }

    @Test
    void aMessageCarriesItsTimeAndPublisher() {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.bytes());
        DataType type = DataType.of("Frame", "raw");
        Codec<byte[]> codec = Codec.of(type, bytes -> bytes, bytes -> bytes);
        Publisher<byte[]> publisher = connected(ecal.publisher(topic, codec), 1);

        publisher.send(new byte[] {1, 2, 3}, SendOptions.defaults().timeMicros(123_456_789));

        NativeMessage message = subscriber.next();
        assertThat(message.content()).containsExactly(1, 2, 3);
        assertThat(message.timeMicros()).isEqualTo(123_456_789);
        assertThat(message.publisherPid()).isEqualTo(OUR_PID);
        assertThat(message.publisherId()).isEqualTo(publisher.id().number());
        assertThat(DataType.of(message.typeName(), message.encoding())).isEqualTo(type);
    }

    @Test
    void oneTopicServesTheRingAndTheMemoryFileAtOnce() {
        NativeSubscriber theirs = nativeSubscriber(NativeOptions.bytes());
        Subscriber<byte[]> ours = nodes.start("ring reader").subscriber(topic, Codec.bytes());
        Publisher<byte[]> publisher = connected(
                ecal.publisher(topic, Codec.bytes(), o -> o.zeroCopy(true).acknowledgeTimeout(Nodes.WAIT)), 2);
        OneByteWriter writer = new OneByteWriter(50_000);

        for (int i = 0; i < 10; i++) {
            writer.change(i, i);
            assertThat(publisher.send(writer)).isEqualTo(SendResult.SENT);

            assertContent(theirs.next(), writer.expected());
            Sample<byte[]> sample = Nodes.next(ours);
            assertThat(sample.value()).isEqualTo(writer.expected());
            assertThat(sample.layer()).isEqualTo(Layer.RING);
        }
        assertThat(writer.fullWrites()).isEqualTo(1);
    }

    @Test
    void theStringBindingReadsOurText() {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.text());
        Publisher<String> publisher = connected(ecal.publisher(topic, Codec.string()), 1);

        for (String text : Payloads.TEXTS) {
            publisher.send(text);
            assertThat(subscriber.next().text()).isEqualTo(text);
        }
        NativeMonitoring.Topic theirs = peer.awaitMonitoring(
                        all -> all.subscriber(topic).isPresent())
                .subscriber(topic)
                .orElseThrow();
        assertThat(publisher.type()).isEqualTo(DataType.of(theirs.typeName(), theirs.encoding()));
    }

    @ParameterizedTest
    @EnumSource(names = {"COPYING", "ZERO_COPY"})
    void protobufIsReadWithTheSchemaAndWithOurDescriptorAlone(Buffering buffering) {
        List<NativeSubscriber> subscribers =
                List.of(nativeSubscriber(NativeOptions.person()), nativeSubscriber(NativeOptions.dynamic()));
        Codec<Person> codec = Protobuf.codec(Person.getDefaultInstance());

        connected(ecal.publisher(topic, codec, buffering::applyTo), 2).send(Payloads.PERSON);

        for (NativeSubscriber subscriber : subscribers) {
            NativeMessage message = subscriber.next();
            assertThat(message.typeName()).isEqualTo("pb.People.Person");
            assertThat(message.encoding()).isEqualTo("proto");
            assertThat(message.text()).isEqualTo(Payloads.PERSON_TEXT);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"COPYING", "THREE_BUFFERS"})
    void acknowledgedMessagesSurviveGrowthWithoutAPause(Buffering buffering) {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.bytes());
        Publisher<byte[]> publisher = acknowledged(buffering);
        List<byte[]> contents = IntStream.range(10, 22)
                .mapToObj(bits -> Pattern.of(1 << bits, bits))
                .toList();

        contents.forEach(content -> assertThat(publisher.send(content)).isEqualTo(SendResult.SENT));

        contents.forEach(content -> assertContent(subscriber.next(), content));
    }

    @Test
    void partialWritesAddUpInTheFile() {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.bytes());
        Publisher<byte[]> publisher = connected(ecal.publisher(topic, Codec.bytes(), Buffering.ZERO_COPY::applyTo), 1);
        OneByteWriter writer = new OneByteWriter(1 << 20);

        for (int change = 0; change < 5; change++) {
            writer.change(change * 200_000, change);
            assertThat(publisher.send(writer)).isEqualTo(SendResult.SENT);
            assertContent(subscriber.next(), writer.expected());
        }

        assertThat(writer.fullWrites()).isOne();
    }

    @Test
    void anAbandonedLoanIsNeverSeen() {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.bytes());
        Publisher<byte[]> publisher = connected(ecal.publisher(topic, Codec.bytes(), Buffering.ZERO_COPY::applyTo), 1);

        try (Loan abandoned = publisher.loan(3)) {
            abandoned.buffer().fill((byte) 1);
        }
        try (Loan loan = publisher.loan(3)) {
            loan.buffer().fill((byte) 2);
            loan.publish();
        }

        assertThat(subscriber.next().content()).containsExactly(2, 2, 2);
    }

    @ParameterizedTest
    @EnumSource(Buffering.class)
    void anAcknowledgedBurstArrivesWholeAndInOrder(Buffering buffering) {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.burst());
        Publisher<byte[]> publisher = acknowledged(buffering);
        int count = Payloads.burstLength(buffering);

        for (int number = 0; number < count; number++) {
            assertThat(publisher.send(Pattern.numbered(number, Payloads.BURST_MESSAGE_SIZE)))
                    .isSameAs(SendResult.SENT);
        }

        assertThat(subscriber.awaitBurst(count - 1)).isEqualTo(new NativeSubscriber.Burst(count, 0, count - 1, true));
    }

    @ParameterizedTest
    @ValueSource(ints = {16, 1 << 20})
    void theMessageAfterAwaitSubscribersArrivesThoughWeCloseAtOnce(int size) {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.bytes());

        for (int round = 0; round < 10; round++) {
            byte[] content = Pattern.of(size, round);
            try (Ecal brief = nodes.start("brief")) {
                connected(brief.publisher(topic, Codec.bytes()), 1).send(content);
            }
            assertContent(subscriber.next(), content);
        }
    }

    @Test
    void theMessageAfterAwaitSubscribersIsNotOverwrittenByThoseThatFollow() {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.burst());
        Publisher<byte[]> publisher = connected(ecal.publisher(topic, Codec.bytes()), 1);

        for (int number = 0; number <= 1_000; number++) {
            publisher.send(Pattern.numbered(number, Payloads.BURST_MESSAGE_SIZE));
        }
        publisher.close();

        NativeSubscriber.Burst burst = subscriber.awaitBurst(1_000);
        assertThat(burst).isEqualTo(new NativeSubscriber.Burst(burst.count(), 0, 1_000, true));
    }

    @Test
    void theMessageAfterAwaitSubscribersReachesALaterSubscriberOfTheSameProcess() {
        Publisher<String> publisher = ecal.publisher(topic, Codec.string());

        for (int round = 0; round < 5; round++) {
            try (NativeSubscriber subscriber = nativeSubscriber(NativeOptions.text())) {
                connected(publisher, 1).send("round " + round);
                assertThat(subscriber.next().text()).isEqualTo("round " + round);
            }
            Nodes.until(() -> publisher.subscriberCount() == 0);
        }
    }

    private Publisher<byte[]> acknowledged(Buffering buffering) {
        return connected(
                ecal.publisher(
                        topic,
                        Codec.bytes(),
                        options -> buffering.applyTo(options).acknowledgeTimeout(Nodes.WAIT)),
                1);
    }

    @ParameterizedTest
    @EnumSource(NativeOptions.Layer.class)
    void aLateSubscriberGetsTheLastMessageOfAHistoryAndNobodyGetsOneTwice(NativeOptions.Layer layer) {
        NativeOptions only = NativeOptions.bytes().layers(layer);
        NativeSubscriber early = nativeSubscriber(only);
        Publisher<byte[]> publisher = connected(ecal.publisher(topic, Codec.bytes(), o -> o.history(3)), 1);
        for (int clock = 1; clock <= 3; clock++) {
            publisher.send(Pattern.of(100, clock));
            assertThat(early.next().clock()).isEqualTo(clock);
        }

        try (NativePeer other = NativePeer.start(nodes.sandbox().withRefresh(REFRESH));
                NativeSubscriber late = other.subscriber(topic, only)) {
            assertContent(late.next(), Pattern.of(100, 3));
            Subscriber<byte[]> ours = nodes.start("late")
                    .subscriber(topic, Codec.bytes(), NodeProgram.only(List.of(Layer.valueOf(layer.name()))));
            assertThat(Stream.generate(() -> Nodes.next(ours).clock()).limit(3)).containsExactly(1L, 2L, 3L);

            publisher.send(Pattern.of(100, 4));
            assertThat(List.of(
                            early.next().clock(),
                            late.next().clock(),
                            Nodes.next(ours).clock()))
                    .containsOnly(4L);
        }
    }
}
