package ecal.tests.projects;

import static ecal.tests.harness.Nodes.connected;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.codec.Decoder;
import ecal.api.config.Overflow;
import ecal.api.config.Reliability;
import ecal.api.config.WaitStrategy;
import ecal.api.core.DataType;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Nodes;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the TCK does not know: the publisher behind the stream, and the subscriber's life. */
class FlowTest {
    @AutoClose
    final Nodes nodes = new Nodes();

    final Ecal sender = nodes.start("sender");
    final Ecal reader = nodes.start("reader");

    @ParameterizedTest
    @EnumSource(names = {"ADAPTIVE", "CALLER"})
    void aSlowStreamHoldsAReliablePublisherBackAndLosesNothing(WaitStrategy strategy) throws Exception {
        Subscriber<String> subscriber = reader.subscriber(
                "t", Codec.string(), o -> o.queue(2, Overflow.AUTOMATIC).waitStrategy(strategy));
        Publisher<String> publisher = connected(
                sender.publisher(
                        "t",
                        Codec.string(),
                        o -> o.reliability(Reliability.RELIABLE).ringSlots(8).sendTimeout(Duration.ofMillis(200))),
                1);
        Probe probe = Probe.of(subscriber);
        int sent = 0;
        while (sent < 1000 && publisher.send("m" + sent) == SendResult.SENT) {
            sent++;
        }
        assertThat(sent).isBetween(1, 999);
        assertThat(probe.signals).isEmpty();

        probe.subscription.get().request(Long.MAX_VALUE);

        for (int i = 0; i < sent; i++) {
            assertThat(probe.next()).isEqualTo("m" + i);
        }
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void aCancelledStreamTakesNoMessageFromTheNext() throws Exception {
        Subscriber<String> subscriber = reader.subscriber("t", Codec.string());
        Publisher<String> publisher = connected(sender.publisher("t", Codec.string()), 1);
        for (int i = 0; i < 50; i++) {
            Probe probe = Probe.of(subscriber);
            publisher.send("m" + i);
            probe.subscription.get().request(10);
            assertThat(probe.next()).isEqualTo("m" + i);
            probe.subscription.get().cancel();
        }
    }

    @Test
    void aSecondSubscriptionIsRefusedAndClosingTheNodeCompletesTheFirst() throws Exception {
        Subscriber<String> subscriber = reader.subscriber("t", Codec.string());
        Probe first = Probe.of(subscriber);
        assertThat(Probe.of(subscriber).next()).contains("one subscription at a time");

        reader.close();

        assertThat(first.next()).isEqualTo("complete");
        assertThat(Probe.of(subscriber).next()).isEqualTo("complete");
    }

    @Test
    void aReceiverThatThrowsIsReportedAndMakesWay() throws Exception {
        Subscriber<String> subscriber = reader.subscriber("t", Codec.string());
        Publisher<String> publisher = connected(sender.publisher("t", Codec.string()), 1);
        Probe.of(subscriber).subscription.get().request(2);
        publisher.send("throw");
        publisher.send("next");

        assertThat(nodes.nextProblem()).hasMessageContaining("The flow of topic 't' has ended");
        assertThat(Nodes.next(subscriber).value()).isEqualTo("next");
    }

    @Test
    void closingWaitsForARunningOnNext() throws Exception {
        Subscriber<String> subscriber = reader.subscriber("t", Codec.string());
        Probe probe = Probe.of(subscriber);
        probe.subscription.get().request(1);
        connected(sender.publisher("t", Codec.string()), 1).send("slow");
        assertThat(probe.next()).isEqualTo("slow");

        subscriber.close();

        assertThat(probe.signals.peek()).isEqualTo("returned");
    }

    @Test
    void aCloseWhileAMessageIsDecodedEndsTheStream() throws Exception {
        CompletableFuture<Thread> closer = new CompletableFuture<>();
        Codec<String> closing = Codec.of(Codec.string().type(), String::getBytes, bytes -> {
            closer.join().start();
            await().atMost(Nodes.WAIT).until(() -> closer.join().getState() != Thread.State.RUNNABLE);
            return new String(bytes);
        });
        Subscriber<String> subscriber = reader.subscriber("t", closing);
        closer.complete(new Thread(subscriber::close));
        Probe probe = Probe.of(subscriber);
        probe.subscription.get().request(1);

        connected(sender.publisher("t", Codec.string()), 1).send("m");

        assertThat(probe.next()).isEqualTo("complete");
    }

    @Test
    void aStreamExcludesACallbackAndASingleThread() throws Exception {
        Subscriber<String> subscriber = reader.subscriber("t", Codec.string());
        Probe.of(subscriber);
        Subscriber<String> sole = reader.subscriber(
                "t", Codec.string(), o -> o.waitStrategy(WaitStrategy.CALLER).singleThreaded(true));

        assertThatIllegalStateException()
                .isThrownBy(() -> subscriber.onMessage(_ -> {}))
                .withMessageContaining("its flow has a subscription");
        assertThat(Probe.of(sole).next()).contains("is single-threaded");
    }

    private static final class Probe implements Flow.Subscriber<Sample<String>> {
        final CompletableFuture<Flow.Subscription> subscription = new CompletableFuture<>();
        final BlockingQueue<String> signals = new LinkedBlockingQueue<>();

        static Probe of(Subscriber<String> subscriber) {
            Probe probe = new Probe();
            subscriber.flow().subscribe(probe);
            return probe;
        }

        String next() throws InterruptedException {
            return signals.poll(Nodes.WAIT.toSeconds(), TimeUnit.SECONDS);
        }

        @Override
        public void onSubscribe(Flow.Subscription given) {
            subscription.complete(given);
        }

        @Override
        public void onNext(Sample<String> sample) {
            if (sample.value().equals("throw")) {
                throw new IllegalStateException("on purpose");
            }
            signals.add(sample.value());
            if (sample.value().equals("slow")) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
                signals.add("returned");
            }
        }

        @Override
        public void onError(Throwable failure) {
            signals.add(failure.getMessage());
        }

        @Override
        public void onComplete() {
            signals.add("complete");
        }
    }

    @Test
    void eachMessageIsDecodedOnceAndKeepsItsValue() {
        AtomicInteger decodes = new AtomicInteger();
        Decoder<StringBuilder> reusing = new Decoder<>() {
            @Override
            public DataType type() {
                return DataType.NONE;
            }

            @Override
            public Function<MemorySegment, StringBuilder> readerFor(DataType announced) {
                StringBuilder text = new StringBuilder();
                return payload -> {
                    decodes.incrementAndGet();
                    return text.delete(0, text.length()).append(Codec.string().decode(payload));
                };
            }
        };
        List<Sample<StringBuilder>> kept = new CopyOnWriteArrayList<>();
        reader.subscriber("t", reusing).flow().subscribe(new Flow.Subscriber<>() {
            @Override
            public void onSubscribe(Flow.Subscription subscription) {
                subscription.request(3);
            }

            @Override
            public void onNext(Sample<StringBuilder> sample) {
                kept.add(sample);
            }

            @Override
            public void onError(Throwable failure) {}

            @Override
            public void onComplete() {}
        });

        List.of("a", "b", "c").forEach(connected(sender.publisher("t", Codec.string()), 1)::send);

        Nodes.until(() -> kept.size() == 3);
        assertThat(kept).extracting(sample -> sample.value().toString()).containsExactly("a", "b", "c");
        assertThat(decodes).hasValue(3);
    }
}
