package ecal.tests.conformance;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.config.LayerMode;
import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.api.pubsub.TopicEvent;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.OneByteWriter;
import ecal.tests.harness.Pattern;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What every payload layer must do. Each has a subclass that says how to select it. */
abstract class LayerConformance {
    @AutoClose
    final Nodes nodes = new Nodes();

    final String topic = nodes.sandbox().topic("conformance");
    Ecal sending;
    Ecal receiving;

    abstract Layer layer();

    /** Whether a send can wait for its subscribers. */
    boolean acknowledges() {
        return true;
    }

    int largestMessage() {
        return 32 << 20;
    }

    /** Leaves the layer under test as the only one. */
    Configuration configure(Configuration configuration) {
        Configuration only = configuration;
        for (Layer each : Layer.values()) {
            boolean on = each == layer() || (each == Layer.SHM && layer() == Layer.RING);
            only = only.publisher(o -> o.layer(each, on ? LayerMode.ON_DEMAND : LayerMode.OFF))
                    .subscriber(o -> o.layer(each, on));
        }
        return only;
    }

    @BeforeEach
    void startNodes() {
        sending = nodes.start("sending", this::configure);
        receiving = layer() == Layer.IN_PROCESS ? sending : nodes.start("receiving", this::configure);
    }

    @Test
    void sampleDescribesItsMessage() {
        Subscriber<String> subscriber = receiving.subscriber(topic, Codec.string());
        Publisher<String> publisher = connected(sending.publisher(topic, Codec.string()), 1);

        assertThat(publisher.send(
                        "grüß dich", SendOptions.defaults().timeMicros(1234).filterId(7)))
                .isEqualTo(SendResult.SENT);

        Sample<String> sample = next(subscriber);
        assertThat(sample.value()).isEqualTo("grüß dich");
        assertThat(sample.publisher()).isEqualTo(publisher.id());
        assertThat(sample.type()).isEqualTo(Codec.string().type());
        assertThat(List.of(sample.clock(), sample.timeMicros(), sample.filterId()))
                .containsExactly(1L, 1234L, 7L);
        assertThat(sample.layer()).isEqualTo(layer());
    }

    @Test
    void messagesGrowAndShrink() {
        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes());
        Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes()), 1);

        for (int size : new int[] {0, 1, 4096, 9000, 0, 65_483, 70_000, 1 << 20, largestMessage(), 3, 0}) {
            byte[] payload = Pattern.of(size, size);
            publisher.send(payload);
            assertThat(Arrays.equals(next(subscriber).value(), payload))
                    .as("%d bytes", size)
                    .isTrue();
        }
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void payloadIsAlignedAndReadOnly() {
        BlockingQueue<String> seen = new LinkedBlockingQueue<>();
        receiving
                .subscriber(topic, Codec.segment())
                .onMessage(sample -> seen.add(
                        sample.value().address() % 8 + " " + sample.value().isReadOnly()));

        connected(sending.publisher(topic, Codec.bytes()), 1).send(new byte[13]);

        until(() -> !seen.isEmpty());
        assertThat(seen).containsExactly("0 true");
    }

    @Test
    void firstMessageArrivesEvenIfThePublisherClosesAtOnce() {
        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes());
        for (int round = 0; round < 20; round++) {
            byte[] payload = Pattern.of(round * 2000, round);
            try (Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes()), 1)) {
                publisher.send(payload);
            }
            assertThat(next(subscriber).value()).isEqualTo(payload);
        }
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void theNextMessageAfterAwaitPublishersArrives() {
        for (int round = 0; round < 10; round++) {
            boolean sole = round % 2 == 0;
            try (Publisher<String> publisher =
                            sending.publisher(topic + round, Codec.string(), o -> o.singleThreaded(sole));
                    Subscriber<String> subscriber = receiving.subscriber(topic + round, Codec.string())) {
                assertThat(subscriber.awaitPublishers(1, Nodes.WAIT)).isTrue();
                assertThat(publisher.send("first")).isEqualTo(SendResult.SENT);
                assertThat(next(subscriber).value()).isEqualTo("first");
            }
        }
    }

    @Test
    void newSubscriberGetsTheNextMessageAndNoEarlierOne() {
        Publisher<String> publisher = sending.publisher(topic, Codec.string());
        for (int round = 0; round < 20; round++) {
            try (Subscriber<String> subscriber = receiving.subscriber(topic, Codec.string())) {
                connected(publisher, 1).send("first " + round);
                publisher.send("second " + round);
                assertThat(next(subscriber).value()).isEqualTo("first " + round);
            }
            // Spins, so as to send in the very moment at which the count changes.
            for (long end = System.nanoTime() + WAIT.toNanos();
                    publisher.subscriberCount() > 0 && System.nanoTime() - end < 0; ) {
                Thread.onSpinWait();
            }
            assertThat(publisher.send("nobody")).isEqualTo(SendResult.NO_SUBSCRIBERS);
        }
    }

    @Test
    void aLateSubscriberGetsTheHistoryBeforeAllElseAndNobodyGetsItTwice() {
        List<Long> early = new CopyOnWriteArrayList<>();
        receiving.subscriber(topic, Codec.bytes()).onMessage(sample -> early.add(sample.clock()));
        Publisher<byte[]> publisher = connected(
                sending.publisher(
                        topic,
                        Codec.bytes(),
                        o -> o.history(5).reliability(acknowledges() ? Reliability.RELIABLE : Reliability.BEST_EFFORT)),
                1);
        for (int i = 1; i <= 8; i++) {
            publisher.send(Pattern.numbered(i, i * 1000));
        }
        Subscriber<byte[]> late = receiving.subscriber(topic, Codec.bytes());
        for (int i = 4; i <= 8; i++) {
            assertThat(next(late).value()).isEqualTo(Pattern.numbered(i, i * 1000));
        }

        // One that joins while messages flow gets five old ones too, and no gap after them.
        List<Long> midstream = new CopyOnWriteArrayList<>();
        Subscriber<byte[]> last =
                receiving.subscriber(topic, Codec.bytes()).onMessage(sample -> midstream.add(sample.clock()));
        until(() -> publisher.send(new byte[8]) == SendResult.SENT && midstream.size() > 10);
        long sent = publisher.stats().messages();
        until(() -> midstream.contains(sent) && early.contains(sent));
        assertThat(midstream)
                .containsExactlyElementsOf(LongStream.rangeClosed(midstream.getFirst(), sent)
                        .boxed()
                        .toList());
        assertThat(early)
                .containsExactlyElementsOf(
                        LongStream.rangeClosed(1, sent).boxed().toList());
        assertThat(last.dropCount() + late.dropCount()).isZero();
    }

    @Test
    void everySubscriberGetsEveryPublishersMessagesOnce() {
        List<Subscriber<String>> subscribers = List.of(
                receiving.subscriber(topic, Codec.string()),
                receiving.subscriber(topic, Codec.string()),
                sending.subscriber(topic, Codec.string()));
        List<Publisher<String>> publishers =
                List.of(sending.publisher(topic, Codec.string()), sending.publisher(topic, Codec.string()));

        for (int i = 0; i < 10; i++) {
            connected(publishers.get(i % 2), 3).send("message " + i);
            for (Subscriber<String> subscriber : subscribers) {
                assertThat(next(subscriber).value()).isEqualTo("message " + i);
            }
        }
        assertThat(subscribers).allMatch(subscriber -> subscriber.dropCount() == 0 && subscriber.publisherCount() == 2);
    }

    @Test
    void everySubscriberFollowsGrowth() {
        List<Subscriber<byte[]>> subscribers = List.of(
                receiving.subscriber(topic, Codec.bytes()),
                receiving.subscriber(topic, Codec.bytes()),
                sending.subscriber(topic, Codec.bytes()));
        Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes(), o -> o.reservePercent(0)), 3);

        for (int size = 5000; size < 200_000; size += 5000) {
            publisher.send(new byte[size]);
            for (Subscriber<byte[]> subscriber : subscribers) {
                assertThat(next(subscriber).value()).hasSize(size);
            }
        }
    }

    @Test
    void receivedAndDroppedAddUpToSent() {
        int count = 20_000;
        BurstTally tally = new BurstTally();
        Subscriber<byte[]> subscriber =
                receiving.subscriber(topic, Codec.bytes()).onMessage(tally);

        try (Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes()), 1)) {
            for (int i = 1; i <= count; i++) {
                publisher.send(Pattern.numbered(i, 64));
            }
        }

        until(() -> subscriber.publisherCount() == 0 && tally.received() + subscriber.dropCount() >= count);
        assertThat(tally.received() + subscriber.dropCount()).isEqualTo(count);
        assertThat(tally.inOrder()).isTrue();
    }

    @Test
    void acknowledgedSendReturnsAfterTheCallback() {
        assumeTrue(acknowledges(), "the layer has no acknowledgements");
        BurstTally tally = new BurstTally();
        receiving.subscriber(topic, Codec.bytes()).onMessage(tally);
        Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes()), 1);

        for (int i = 1; i <= 500; i++) {
            SendResult result = publisher.send(
                    Pattern.numbered(i, 8 + i * 100), SendOptions.defaults().acknowledgeTimeout(WAIT));
            assertThat(result).isEqualTo(SendResult.SENT);
            assertThat(tally.received()).isEqualTo(i);
        }
    }

    @Test
    void partialWritesGiveWholeMessages() {
        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes());
        Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes(), o -> o.zeroCopy(true)), 1);
        OneByteWriter writer = new OneByteWriter(20_000);

        for (int i = 0; i < 50; i++) {
            writer.change(i * 311, i + 1);
            publisher.send(writer);
            assertThat(next(subscriber).value()).isEqualTo(writer.expected());
        }
    }

    @Test
    void failedWriterAndAbandonedLoanPublishNothing() {
        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes());
        Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes(), o -> o.zeroCopy(true)), 1);
        OneByteWriter writer = new OneByteWriter(100);
        publisher.send(writer);
        next(subscriber);

        writer.failNext(() -> false);
        assertThat(publisher.send(writer)).isEqualTo(SendResult.CANCELLED);
        writer.failNext(() -> {
            throw new ArithmeticException("half way");
        });
        assertThatThrownBy(() -> publisher.send(writer)).hasMessage("half way");
        try (Loan loan = publisher.loan(100)) {
            loan.buffer().fill((byte) 0x55);
        }
        int fullWrites = writer.fullWrites();
        writer.change(5, 9);
        publisher.send(writer);

        Sample<byte[]> sample = next(subscriber);
        assertThat(sample.value()).isEqualTo(writer.expected());
        assertThat(sample.clock()).isEqualTo(2);
        assertThat(writer.fullWrites()).isEqualTo(fullWrites + 1);
    }

    @Test
    void nativeSegmentIsSentAndAClosedOneCostsNoClock() {
        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes());
        Publisher<MemorySegment> publisher = connected(sending.publisher(topic, Codec.segment()), 1);
        MemorySegment closed;
        try (Arena arena = Arena.ofConfined()) {
            closed = arena.allocate(100);
        }

        assertThatThrownBy(() -> publisher.send(closed)).isInstanceOf(IllegalStateException.class);
        publisher.send(Arena.ofAuto().allocateFrom(ValueLayout.JAVA_BYTE, Pattern.of(100_000, 3)));

        Sample<byte[]> sample = next(subscriber);
        assertThat(sample.value()).isEqualTo(Pattern.of(100_000, 3));
        assertThat(sample.clock()).isEqualTo(1);
    }

    @Test
    void loanIsPublished() {
        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes());
        try (Loan loan = connected(sending.publisher(topic, Codec.bytes()), 1).loan(30_000)) {
            loan.buffer().copyFrom(MemorySegment.ofArray(Pattern.of(30_000, 1)));
            assertThat(loan.publish()).isEqualTo(SendResult.SENT);
        }
        assertThat(next(subscriber).value()).isEqualTo(Pattern.of(30_000, 1));
    }

    @Test
    void eventsTellBothEnds() {
        List<TopicEvent> atPublisher = new CopyOnWriteArrayList<>();
        List<TopicEvent> atSubscriber = new CopyOnWriteArrayList<>();
        Publisher<String> publisher = sending.publisher(topic, Codec.string());
        publisher.onEvent(atPublisher::add);
        Subscriber<String> leaving = receiving.subscriber(topic, Codec.string());
        connected(publisher, 1);
        leaving.close();
        until(() -> atPublisher.size() == 2);
        assertThat(atPublisher)
                .extracting(TopicEvent::kind)
                .containsExactly(TopicEvent.Kind.CONNECTED, TopicEvent.Kind.DISCONNECTED);
        assertThat(atPublisher).extracting(TopicEvent::peer).containsOnly(leaving.id());

        receiving.subscriber(topic, Codec.string()).onEvent(atSubscriber::add);
        connected(publisher, 1).close();
        until(() -> atSubscriber.size() == 2);
        assertThat(atSubscriber)
                .extracting(TopicEvent::kind)
                .containsExactly(TopicEvent.Kind.CONNECTED, TopicEvent.Kind.DISCONNECTED);
        assertThat(atSubscriber).extracting(TopicEvent::peer).containsOnly(publisher.id());
    }

    @Test
    void blockedCallbackStopsNoOtherTopic() throws InterruptedException {
        Semaphore release = new Semaphore(0);
        CountDownLatch blocked = new CountDownLatch(1);
        BlockingQueue<String> others = new LinkedBlockingQueue<>();
        receiving.subscriber(topic, Codec.string()).onMessage(_ -> {
            blocked.countDown();
            release.acquireUninterruptibly();
        });
        receiving.subscriber(topic + "-other", Codec.string()).onMessage(sample -> others.add(sample.value()));
        try {
            connected(sending.publisher(topic, Codec.string()), 1).send("block");
            blocked.await();
            connected(sending.publisher(topic + "-other", Codec.string()), 1).send("through");
            assertThat(others.poll(WAIT.toSeconds(), TimeUnit.SECONDS)).isEqualTo("through");
        } finally {
            release.release();
        }
    }

    @Test
    void callbackCanCloseItsOwnNode() {
        AtomicBoolean closed = new AtomicBoolean();
        Subscriber<String> subscriber = receiving
                .subscriber(topic, Codec.string())
                .onMessage(sample -> {
                    receiving.close();
                    closed.set(sample.payload().getAtIndex(ValueLayout.JAVA_BYTE, 0) == 'x');
                });

        connected(sending.publisher(topic, Codec.string(), o -> o.zeroCopy(true)), 1)
                .send("x");

        until(closed::get);
        assertThat(subscriber.isOpen()).isFalse();
    }
}
