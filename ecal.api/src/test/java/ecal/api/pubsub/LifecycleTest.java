package ecal.api.pubsub;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LifecycleTest extends InProcessFixture {
    @Test
    void aListenerHearsOfPresentPeersAndOfTheirLeaving() {
        Subscriber<String> subscriber = subscriber();
        Publisher<String> publisher = publisher();
        BlockingQueue<TopicEvent> events = new LinkedBlockingQueue<>();
        subscriber.onEvent(events::add);
        assertThat(next(events))
                .extracting(TopicEvent::kind, TopicEvent::peer, TopicEvent::type)
                .containsExactly(TopicEvent.Kind.CONNECTED, publisher.id(), publisher.type());
        send(publisher, "last");
        publisher.close();
        assertThat(next(events).kind()).isEqualTo(TopicEvent.Kind.DISCONNECTED);
        assertThat(subscriber.publisherCount()).isZero();
        assertThat(drain(subscriber)).containsExactly("last");
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void aThrowingListenerIsReportedAndARemovedOneIsSilent() {
        Publisher<String> publisher = ecal.publisher("t", Codec.string());
        publisher.onEvent(_ -> received.add("removed")).close();
        publisher.onEvent(event -> {
            throw new IllegalStateException(event.kind().name());
        });
        Subscriber<String> subscriber = subscriber();
        assertThat(next(errors)).hasRootCauseMessage("CONNECTED");
        subscriber.close();
        assertThat(next(errors)).hasRootCauseMessage("DISCONNECTED");
        assertThat(publisher.send("a")).isEqualTo(SendResult.NO_SUBSCRIBERS);
        assertThat(received).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCallbackMayCloseItsSubscriberOrNode(boolean wholeNode) {
        Subscriber<String> subscriber = subscriber();
        send(publisher(), "a", "b");
        Runnable close = wholeNode ? ecal::close : subscriber::close;
        subscriber.onMessage(sample -> {
            close.run();
            collect.accept(sample);
        });
        assertThat(next(received)).isEqualTo("a");
        subscriber.close();
        assertThat(subscriber.isOpen()).isFalse();
        assertThat(received).isEmpty();
    }

    @Test
    void closeWaitsForARunningCallback() {
        Subscriber<String> subscriber = subscriber().onMessage(this::collectAndStall);
        send(publisher(), "a", "b");
        next(received);
        CompletableFuture<Boolean> closed = blocked(() -> {
            subscriber.close();
            return release.isDone();
        });
        release.complete(null);
        assertThat(closed.join()).isTrue();
        assertThat(received).isEmpty();
    }

    @Test
    void closingTheNodeEndsEveryWaitAndIsIdempotent() {
        Duration never = Duration.ofDays(1);
        Subscriber<String> idle = ecal.subscriber("idle", Codec.string());
        subscriber();
        Publisher<String> publisher = publisher();
        Loan loan = publisher.loan(1);
        List<CompletableFuture<Boolean>> waits = List.of(
                blocked(() -> idle.poll(never, collect)),
                blocked(() -> idle.awaitPublishers(1, never)),
                blocked(() -> publisher.awaitSubscribers(2, never)),
                blocked(() -> publisher.send("a") != SendResult.CLOSED),
                blocked(() -> !ecal.awaitShutdown(never)));
        assertThat(ecal.ok()).isTrue();
        ecal.close();
        ecal.close();
        publisher.close();
        waits.forEach(wait -> assertThat(wait).succeedsWithin(PATIENCE).isEqualTo(false));
        assertThat(ecal.ok()).isFalse();
        loan.buffer().fill((byte) 1);
        assertThat(loan.publish()).isEqualTo(SendResult.CLOSED);
        assertThatThrownBy(this::subscriber)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("closed");
    }

    @Test
    void anInterruptEndsAWaitAndStaysSet() {
        Subscriber<String> subscriber = subscriber();
        Thread.currentThread().interrupt();
        boolean succeeded = subscriber.poll(Duration.ofDays(1), collect)
                || subscriber.awaitPublishers(1, Duration.ofDays(1))
                || ecal.ok();
        assertThat(Thread.interrupted()).isTrue();
        assertThat(succeeded).isFalse();
    }

    @Test
    void endsWithoutACommonLayerAreReported() {
        subscriber(o -> o.layer(Layer.IN_PROCESS, false));
        ecal.publisher("t", Codec.string());
        assertThat(next(errors)).hasMessageContaining("no layer in common");
    }

    @Test
    void namesAndTypesAreChecked() {
        for (String name : List.of("", "a\0b", "\uD800", "ü".repeat(513))) {
            assertThatThrownBy(() -> ecal.publisher(name, Codec.string()))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("topic name");
        }
        DataType huge = DataType.of(
                "huge", "raw", new byte[ecal.configuration().limits().descriptorBytes() + 1]);
        assertThatThrownBy(() -> ecal.subscriber("t", Codec.of(huge, b -> b, b -> b)))
                .hasMessageContaining("java.limits.descriptor_bytes");
    }
}
