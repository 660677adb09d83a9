package ecal.api;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.config.Overflow;
import ecal.api.config.Reliability;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Flow;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.reactivestreams.tck.TestEnvironment;
import org.reactivestreams.tck.flow.FlowPublisherVerification;

/** Runs the Reactive Streams TCK, which is written for TestNG. */
class FlowTckTest {
    /** Left out are the rules that the TCK cannot check, and the optional ones for several subscriptions at once. */
    private static final String CHECKED = "(required|stochastic)_.*|optional_spec(104|105|309).*";

    @AutoClose
    final Ecal ecal = Ecal.initialize("tck", Configuration.isolated());

    @TestFactory
    Stream<DynamicTest> everyRule() {
        List<Method> rules = Stream.of(Rules.class.getMethods())
                .filter(method -> method.getName().matches(CHECKED))
                .toList();
        assertThat(rules).hasSizeGreaterThan(22);
        return rules.stream()
                .map(rule -> DynamicTest.dynamicTest(rule.getName(), () -> {
                    Rules tck = new Rules(ecal);
                    tck.setUp();
                    try {
                        rule.invoke(tck);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                }));
    }

    private static final class Rules extends FlowPublisherVerification<Sample<String>> {
        private final Ecal ecal;

        Rules(Ecal ecal) {
            super(new TestEnvironment(10_000, 50, 5), 1000);
            this.ecal = ecal;
        }

        /** A topic has no end, so the stream's subscriber closes after the last element. */
        @Override
        public Flow.Publisher<Sample<String>> createFlowPublisher(long elements) {
            String topic = UUID.randomUUID().toString();
            Subscriber<String> subscriber = ecal.subscriber(topic, Codec.string(), o -> o.queue(4, Overflow.BLOCK));
            Publisher<String> publisher =
                    ecal.publisher(topic, Codec.string(), o -> o.reliability(Reliability.RELIABLE));
            assertThat(publisher.awaitSubscribers(1, Duration.ofSeconds(10))).isTrue();
            Thread.startVirtualThread(() -> {
                for (long sent = 0; sent < elements && publisher.send("m") == SendResult.SENT; ) {
                    sent++;
                }
            });
            if (elements == 0) {
                subscriber.close();
            }
            return receiver ->
                    subscriber.flow().subscribe(receiver == null ? null : new Ending(receiver, subscriber, elements));
        }

        @Override
        public Flow.Publisher<Sample<String>> createFailedFlowPublisher() {
            Subscriber<String> busy = ecal.subscriber("busy", Codec.string()).onMessage(_ -> {});
            return busy.flow();
        }
    }

    private record Ending(Flow.Subscriber<? super Sample<String>> receiver, Subscriber<String> source, long last)
            implements Flow.Subscriber<Sample<String>> {
        @Override
        public void onSubscribe(Flow.Subscription subscription) {
            receiver.onSubscribe(subscription);
        }

        @Override
        public void onNext(Sample<String> sample) {
            receiver.onNext(sample);
            if (sample.clock() == last) {
                source.close();
            }
        }

        @Override
        public void onError(Throwable failure) {
            receiver.onError(failure);
        }

        @Override
        public void onComplete() {
            receiver.onComplete();
        }
    }
}
