package ecal.tests.promises;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.config.Overflow;
import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.conformance.BurstTally;
import ecal.tests.harness.Child;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** SENT from a reliable or acknowledged send means that every connected subscriber will get the message, or has. */
class HonestResultsTest extends OnOneLayer {
    @Test
    void nothingIsSentToAKilledSubscriber() {
        SendOptions sameTime = SendOptions.defaults().timeMicros(0);
        List<Publisher<byte[]>> publishers = new ArrayList<>();
        JavaPeer victim = new JavaPeer(Jvm.testClass(NodeProgram.class).in(nodes.sandbox()));
        try (Child process = victim.process()) {
            for (Layer layer : List.of(Layer.RING, Layer.SHM, Layer.TCP)) {
                for (UnaryOperator<PublisherOptions> promise : List.of(RELIABLE, ACKNOWLEDGED)) {
                    String name = topic + publishers.size();
                    victim.subscribe(name, layer, layer == Layer.RING ? Layer.SHM : layer);
                    publishers.add(connected(sending.publisher(name, Codec.bytes(), promise), 1));
                    // Enough for a ring to do without its fences, and with a time that says nothing of ours.
                    for (int i = 0; i < (layer == Layer.RING ? 1100 : 1); i++) {
                        assertThat(publishers.getLast().send(Pattern.numbered(i + 1, 8), sameTime))
                                .isEqualTo(SendResult.SENT);
                    }
                }
            }
            process.signal("KILL");
            process.awaitExit();
        }

        for (Publisher<byte[]> publisher : publishers) {
            until(() -> {
                SendResult result = publisher.send(new byte[8], sameTime);
                assertThat(result).as("%s", publisher.dump()).isNotEqualTo(SendResult.SENT);
                return result == SendResult.NO_SUBSCRIBERS;
            });
        }
    }

    @ParameterizedTest
    @EnumSource(names = "UDP", mode = EnumSource.Mode.EXCLUDE)
    void aClosedSubscriberAcknowledgesNothing(Layer layer) {
        Subscriber<byte[]> subscriber = subscriber(layer).onMessage(_ -> {});
        Publisher<byte[]> publisher = connected(publisher(ACKNOWLEDGED), 1);
        send(publisher, 1, 1, 8);

        subscriber.close();

        assertThat(publisher.send(new byte[8])).isIn(SendResult.NOT_ACKNOWLEDGED, SendResult.NO_SUBSCRIBERS);
    }

    @ParameterizedTest
    @EnumSource(names = "UDP", mode = EnumSource.Mode.EXCLUDE)
    void aLateAcknowledgementDoesNotCountForTheNextMessage(Layer layer) {
        BlockingQueue<Long> entered = new LinkedBlockingQueue<>();
        subscriber(layer).onMessage(sample -> {
            entered.add(sample.clock());
            release.acquireUninterruptibly();
        });
        Publisher<byte[]> publisher = connected(publisher(o -> o.acknowledgeTimeout(Duration.ofMillis(100))), 1);

        assertThat(publisher.send(new byte[8])).isEqualTo(SendResult.NOT_ACKNOWLEDGED);
        until(() -> entered.size() == 1);
        assertThat(publisher.send(new byte[8])).isEqualTo(SendResult.NOT_ACKNOWLEDGED);
        release.release();
        until(() -> entered.size() == 2);
        CompletableFuture<SendResult> third = CompletableFuture.supplyAsync(
                () -> publisher.send(new byte[8], SendOptions.defaults().acknowledgeTimeout(Duration.ofMillis(400))));
        release.release();

        assertThat(third.join()).isEqualTo(SendResult.NOT_ACKNOWLEDGED);
    }

    @ParameterizedTest
    @EnumSource(names = "UDP", mode = EnumSource.Mode.EXCLUDE)
    void aFullQueueDropsNoAcknowledgedMessage(Layer layer) {
        Subscriber<byte[]> subscriber = subscriber(layer, o -> o.queue(3, Overflow.AUTOMATIC));
        Publisher<byte[]> publisher = connected(publisher(ACKNOWLEDGED), 1);
        send(publisher, 1, 3, 8);

        SendResult fourth = publisher.send(
                Pattern.numbered(4, 8), SendOptions.defaults().acknowledgeTimeout(Duration.ofMillis(50)));

        assertThat(fourth).isEqualTo(SendResult.NOT_ACKNOWLEDGED);
        expect(subscriber, 1, 3);
    }

    @ParameterizedTest
    @EnumSource(names = "UDP", mode = EnumSource.Mode.EXCLUDE)
    void aReliableBurstArrivesWholeAlthoughThePublisherClosesAtOnce(Layer layer) {
        BurstTally tally = new BurstTally();
        Subscriber<byte[]> subscriber = subscriber(layer).onMessage(tally);

        try (Publisher<byte[]> publisher = connected(publisher(RELIABLE), 1)) {
            send(publisher, 1, 2000, 5000);
        }

        until(() -> tally.received() == 2000);
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void udpPromisesNothingAndSaysSoOnce() {
        Subscriber<byte[]> subscriber = subscriber(Layer.UDP);
        Publisher<byte[]> publisher = connected(publisher(RELIABLE), 1);

        for (int number = 1; number <= 3; number++) {
            assertThat(publisher.send(Pattern.numbered(number, 8))).isEqualTo(SendResult.NOT_ACKNOWLEDGED);
        }

        expect(subscriber, 1, 3);
        assertThat(nodes.takeProblems()).singleElement().asString().contains(topic, "UDP", "enable TCP");
    }

    @Test
    void aNativeSubscriberGetsAWholeReliableBurst() {
        try (NativePeer peer = NativePeer.start(nodes.sandbox().withRefresh(Duration.ofMillis(100)))) {
            NativeSubscriber subscriber = peer.subscriber(topic, NativeOptions.burst());
            subscriber.awaitPublishers(0);

            send(connected(publisher(RELIABLE), 1), 0, 999, 64);

            assertThat(subscriber.awaitBurst(999)).isEqualTo(new NativeSubscriber.Burst(1000, 0, 999, true));
        }
    }

    @Test
    void aLateReceiptDoesNotCostWhatAnEndedTcpPublisherHasSent() {
        JavaPeer publisher = new JavaPeer(Jvm.testClass(NodeProgram.class).in(nodes.sandbox()));
        BurstTally tally = new BurstTally();
        subscriber(Layer.TCP).onMessage(sample -> {
            release.acquireUninterruptibly();
            tally.accept(sample);
        });
        try (publisher) {
            publisher.publish(topic, Reliability.RELIABLE);
            publisher.awaitSubscribers(topic, 1);
            assertThat(publisher.sendAcknowledged(topic, Duration.ofMillis(50))).isEqualTo(SendResult.NOT_ACKNOWLEDGED);
            assertThat(publisher.send(topic, 50, 10_000, Duration.ZERO)).isEqualTo(50);
        }
        release.release(51);
        until(() -> tally.received() == 51);
    }

    @Test
    void aSubscriberThatJoinsWhileASendWaitsGetsIt() {
        Subscriber<byte[]> full = subscriber(Layer.IN_PROCESS, o -> o.queue(1, Overflow.BLOCK));
        Publisher<MemorySegment> publisher = connected(sending.publisher(topic, Codec.segment(), RELIABLE), 1);
        MemorySegment message = Arena.ofAuto().allocate(8);
        publisher.send(message);
        CompletableFuture<SendResult> result = new CompletableFuture<>();
        Thread sender = Thread.ofPlatform().start(() -> result.complete(publisher.send(message)));
        until(() -> sender.getState() == Thread.State.TIMED_WAITING);

        Subscriber<byte[]> joiner = subscriber(Layer.RING);
        connected(publisher, 2);
        Nodes.next(full);

        assertThat(result.join()).isEqualTo(SendResult.SENT);
        assertThat(Nodes.next(joiner).clock()).isEqualTo(2);
    }
}
