package ecal.tests.conformance;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.config.LayerMode;
import ecal.api.config.Overflow;
import ecal.api.config.PublisherOptions;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.core.TypeMismatchException;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.examples.person.pb.Person;
import ecal.tests.harness.Nodes;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Changes to a publisher that is in use, as another node sees them. */
@Tag("shm")
class LivePublisherTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    private final String topic =
            nodes.sandbox().withRefresh(Duration.ofMillis(25)).topic("live");
    private final Ecal sending = nodes.start(
            "sending", c -> c.publisher(o -> o.layer(Layer.RING, LayerMode.OFF).acknowledgeTimeout(Nodes.WAIT)));
    private final Ecal receiving = nodes.start("receiving", c -> c.subscriber(o -> o.layer(Layer.TCP, true)));

    @Test
    void movingBetweenLayersKeepsEveryMessageInOrder() {
        List<String> received = new CopyOnWriteArrayList<>();
        Subscriber<String> subscriber = receiving
                .subscriber(topic, Codec.string(), o -> o.dropOutOfOrder(false))
                .onMessage(sample -> received.add(sample.layer() + " " + sample.clock()));
        Publisher<String> publisher = sending.publisher(topic, Codec.string());
        List<String> expected = new ArrayList<>();
        for (Layer layer : List.of(Layer.SHM, Layer.TCP, Layer.UDP, Layer.SHM, Layer.UDP, Layer.TCP, Layer.SHM)) {
            publisher.reconfigure(over(layer));
            connected(publisher, 1);
            for (int i = 0; i < 30; i++) {
                assertThat(publisher.send("x")).isEqualTo(SendResult.SENT);
                expected.add(layer + " " + (expected.size() + 1));
            }
        }
        until(() -> received.size() + subscriber.dropCount() == expected.size());
        assertThat(received).isEqualTo(expected);
    }

    @Test
    void theNewLayerWaitsForTheBacklogOfTheOld() {
        Semaphore permits = new Semaphore(0);
        List<Long> clocks = new CopyOnWriteArrayList<>();
        receiving.subscriber(topic, Codec.string()).onMessage(sample -> {
            clocks.add(sample.clock());
            permits.acquireUninterruptibly();
        });
        Publisher<String> publisher = connected(sending.publisher(topic, Codec.string(), over(Layer.TCP)), 1);
        List.of("a", "b", "c").forEach(publisher::send);
        until(() -> clocks.size() == 1);

        publisher.reconfigure(o -> o.localPriority(List.of(Layer.UDP)));
        assertThat(publisher.awaitSubscribers(1, Duration.ofMillis(100))).isFalse();
        permits.release(4);
        connected(publisher, 1).send("d");
        until(() -> clocks.contains(4L));
        assertThat(clocks).containsExactly(1L, 2L, 3L, 4L);
    }

    @Test
    void layerModesAndBandwidthApplyToTheNextSend() {
        Publisher<String> publisher = sending.publisher(topic, Codec.string());
        publisher.reconfigure(
                o -> o.layer(Layer.UDP, LayerMode.ALWAYS).udpBandwidth(1).sendTimeout(Duration.ZERO));
        assertThat(publisher.send("to nobody")).isEqualTo(SendResult.SENT);
        assertThat(publisher.send("too soon")).isEqualTo(SendResult.TIMED_OUT);
        publisher.reconfigure(o -> o.udpBandwidth(0));
        assertThat(publisher.send("unlimited")).isEqualTo(SendResult.SENT);
        publisher.reconfigure(o -> o.layer(Layer.UDP, LayerMode.ON_DEMAND));
        assertThat(publisher.send("unwanted")).isEqualTo(SendResult.NO_SUBSCRIBERS);
    }

    @Test
    void acknowledgementCanBeTurnedOffAndOn() {
        Semaphore permits = new Semaphore(1);
        receiving.subscriber(topic, Codec.string()).onMessage(_ -> permits.acquireUninterruptibly());
        Publisher<String> publisher = connected(sending.publisher(topic, Codec.string()), 1);
        assertThat(publisher.send("handled")).isEqualTo(SendResult.SENT);
        publisher.reconfigure(o -> o.acknowledgeTimeout(Duration.ZERO));
        assertThat(publisher.send("not waited for")).isEqualTo(SendResult.SENT);
        publisher.reconfigure(o -> o.acknowledgeTimeout(Duration.ofMillis(20)));
        assertThat(publisher.send("stuck")).isEqualTo(SendResult.NOT_ACKNOWLEDGED);
        permits.release(2);
    }

    @Test
    void zeroCopyAndBufferCountDecideHowAWriterIsCalled() {
        receiving.subscriber(topic, Codec.bytes());
        Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes()), 1);
        StringBuilder calls = new StringBuilder();
        PayloadWriter writer = new PayloadWriter() {
            @Override
            public long size() {
                return 8;
            }

            @Override
            public boolean writeFull(MemorySegment buffer) {
                calls.append('F');
                return true;
            }

            @Override
            public boolean writeModified(MemorySegment buffer) {
                calls.append('m');
                return true;
            }
        };
        for (UnaryOperator<PublisherOptions> change : List.<UnaryOperator<PublisherOptions>>of(
                o -> o, o -> o.zeroCopy(true), o -> o.bufferCount(3), o -> o.zeroCopy(false))) {
            publisher.reconfigure(change);
            List.of(writer, writer, writer).forEach(publisher::send);
            calls.append(' ');
        }
        assertThat(calls.toString()).matches("FFF Fmm [Fm]{3} FFF ");
        assertThat(publisher.dump()).containsPattern("layer SHM: active, files \\[[^,]+, [^,]+, [^,]+]");
    }

    @Test
    void aFailedChangeLeavesTheSettings() {
        Publisher<String> publisher = sending.publisher(topic, Codec.string());
        assertThatThrownBy(() -> publisher.reconfigure(o -> o.filterId(1).bufferCount(0)))
                .hasMessageContaining("memfile_buffer_count");
        assertThat(publisher.options().filterId()).isZero();
        publisher.close();
        assertThatThrownBy(() -> publisher.reconfigure(o -> o)).hasMessageContaining("closed");
        assertThat(publisher.dump()).contains("open: false");
    }

    @ParameterizedTest
    @EnumSource(names = {"SHM", "UDP", "TCP"})
    void filteredMessagesAreNoDrops(Layer layer) {
        Subscriber<String> subscriber = receiving.subscriber(topic, Codec.string(), o -> o.filterIds(Set.of(2L, -4L)));
        Publisher<String> publisher = connected(sending.publisher(topic, Codec.string(), over(layer)), 1);
        for (long id : List.of(1L, 2L, 3L, -4L, 0L)) {
            publisher.reconfigure(o -> o.filterId(id));
            publisher.send("id " + id);
        }
        assertThat(next(subscriber).value()).isEqualTo("id 2");
        assertThat(next(subscriber).filterId()).isEqualTo(-4);
        publisher.close();
        until(() -> subscriber.publisherCount() == 0);
        assertThat(subscriber.poll(Duration.ZERO, _ -> {})).isFalse();
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void aSubscriberThatRefusedTheOldTypeAcceptsTheNew() {
        Subscriber<String> subscriber = receiving.subscriber(topic, Codec.string());
        Publisher<String> publisher = sending.publisher(topic, Codec.string());
        connected(publisher, 1).setType(DataType.of("Frame", "raw"));
        assertThat(List.of(nodes.nextProblem(), nodes.nextProblem()))
                .as("what the two ends report")
                .allSatisfy(problem -> assertThat(problem)
                        .isInstanceOf(TypeMismatchException.class)
                        .hasMessageContaining("raw:Frame"));
        until(() -> publisher.subscriberCount() == 0);

        publisher.setType(Codec.string().type());
        connected(publisher, 1).send("again");
        assertThat(next(subscriber).value()).isEqualTo("again");
    }

    @ParameterizedTest
    @CsvSource({"true, false, proto:pb.People.Person", "false, true, ''", "false, false, ''"})
    void partsOfTheTypeCanBeWithheld(boolean name, boolean descriptor, String announced) {
        Codec<Person> codec = Protobuf.codec(Person.getDefaultInstance());
        Subscriber<Person> subscriber = receiving.subscriber(topic, codec);
        Publisher<Person> publisher =
                sending.publisher(topic, codec, o -> o.shareTypeName(name).shareDescriptor(descriptor));
        connected(publisher, 1).send(Person.getDefaultInstance());
        DataType seen = next(subscriber).type();
        assertThat(seen).hasToString(announced);
        assertThat(seen.descriptorSize()).isEqualTo(descriptor ? codec.type().descriptorSize() : 0);
        assertThat(publisher.type()).isEqualTo(codec.type());
    }

    @Test
    void eachPublisherHearsOfItsOwnDropsOnly() {
        Subscriber<String> subscriber =
                receiving.subscriber(topic, Codec.string(), o -> o.queue(1, Overflow.DROP_NEWEST));
        List<AtomicLong> drops = List.of(new AtomicLong(), new AtomicLong());
        for (AtomicLong count : drops) {
            Publisher<String> publisher = connected(sending.publisher(topic, Codec.string()), 1);
            publisher.onEvent(event -> count.addAndGet(event.peer().equals(subscriber.id()) ? event.dropped() : 0));
            List.of("a", "b", "c").forEach(publisher::send);
        }
        until(() -> drops.get(0).get() + drops.get(1).get() >= 5);
        assertThat(drops).extracting(AtomicLong::get).containsExactly(2L, 3L);
    }

    @Test
    void dumpsShowTheStateWithoutControlCharacters() {
        Subscriber<String> subscriber = nodes.start("bell\007").subscriber(topic, Codec.string());
        Publisher<String> publisher = connected(sending.publisher(topic, Codec.string(), o -> o.filterId(9)), 1);
        publisher.setAttribute("note", "two\nlines\033[2J");
        subscriber.setAttribute("place", "left");
        publisher.send("four");
        next(subscriber);

        assertThat(publisher.dump().lines())
                .contains("publisher: " + topic, "attribute note: two\\x0alines\\x1b[2J", "sends: 1")
                .contains("last message bytes: 4", "java.publisher.filter_id: 9")
                .anyMatch(line -> line.endsWith("unit 'bell\\x07', type 'utf-8:string', connected over SHM"));
        assertThat(subscriber.dump().lines())
                .contains("attribute place: left", "deliveries: 1", "drops: 0", "layer SHM: active")
                .anyMatch(line -> line.startsWith("publisher " + publisher.id()));
    }

    @Test
    void attributesAreBounded() {
        Publisher<String> publisher = sending.publisher(topic, Codec.string());
        for (int i = 0; i < 64; i++) {
            publisher.setAttribute("a" + i, "");
        }
        assertThatThrownBy(() -> publisher.setAttribute("more", "")).hasMessageContaining("64 attributes");
        assertThatThrownBy(() -> publisher.setAttribute("a0", "x".repeat(1025))).hasMessageContaining("name_bytes");
        publisher.setAttribute("a0", "replaced");
        publisher.clearAttribute("a1");
        assertThat(publisher.attributes()).hasSize(63).containsEntry("a0", "replaced");
    }

    /** Only the memory file needs acknowledgements to lose nothing here. */
    private static UnaryOperator<PublisherOptions> over(Layer layer) {
        return o -> o.localPriority(List.of(layer)).acknowledgeTimeout(layer == Layer.SHM ? Nodes.WAIT : Duration.ZERO);
    }
}
