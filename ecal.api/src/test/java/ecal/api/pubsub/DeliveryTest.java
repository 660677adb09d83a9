package ecal.api.pubsub;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ecal.api.codec.Codec;
import ecal.api.config.Overflow;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.core.TypeMismatchException;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DeliveryTest extends InProcessFixture {
    @Test
    void messagesWaitForTheCallbackAndAgainForPoll() {
        Subscriber<String> subscriber = subscriber();
        Publisher<String> publisher = publisher();
        send(publisher, "a", "");
        subscriber.onMessage(collect);
        assertThat(publisher.send("c", ACKNOWLEDGED)).isEqualTo(SendResult.SENT);
        assertThat(received).containsExactly("a", "", "c");
        assertThatThrownBy(() -> drain(subscriber)).isInstanceOf(IllegalStateException.class);
        subscriber.removeCallback();
        send(publisher, "d");
        assertThat(subscriber.poll(PATIENCE, collect)).isTrue();
        assertThat(received).endsWith("d");
    }

    @Test
    void aSendWakesAPoll() {
        Subscriber<String> subscriber = subscriber();
        Publisher<String> publisher = publisher();
        assertThat(subscriber.poll(Duration.ofMillis(1), collect)).isFalse();
        CompletableFuture<Boolean> polled = blocked(() -> subscriber.poll(PATIENCE, collect));
        send(publisher, "a");
        assertThat(polled.join()).isTrue();
        assertThat(received).containsExactly("a");
    }

    @Test
    void aPollKeepsItsTimeoutWhileAnotherThreadsConsumerRuns() {
        Subscriber<String> subscriber = subscriber();
        send(publisher(), "a", "b");
        blocked(() -> subscriber.poll(PATIENCE, this::collectAndStall));
        assertThat(next(received)).isEqualTo("a");
        assertThat(blocked(() -> subscriber.poll(Duration.ofMillis(5), collect)))
                .succeedsWithin(PATIENCE)
                .isEqualTo(false);
        release.complete(null);
        assertThat(subscriber.poll(PATIENCE, collect)).isTrue();
    }

    @Test
    void aConsumersExceptionReachesThePollingThread() {
        Subscriber<String> subscriber = subscriber();
        send(publisher(), "a", "b");
        assertThatThrownBy(() -> subscriber.poll(PATIENCE, _ -> drain(subscriber)))
                .hasMessageContaining("its own consumer");
        assertThat(drain(subscriber)).containsExactly("b");
    }

    @Test
    void aSampleExpiresAndItsCopyDoesNot() {
        Subscriber<MemorySegment> subscriber = ecal.subscriber("t", Codec.segment());
        Publisher<String> publisher = publisher(o -> o.filterId(3));
        List<Sample<MemorySegment>> samples = new ArrayList<>();
        publisher.send("one", SendOptions.defaults().timeMicros(42));
        subscriber.poll(PATIENCE, sample -> samples.add(sample.copy()));
        send(publisher, "two");
        subscriber.poll(PATIENCE, samples::add);
        assertThatThrownBy(samples.getLast()::value).hasMessageContaining("copy()");
        Sample<MemorySegment> copy = samples.getFirst();
        assertThat(Codec.string().decode(copy.value())).isEqualTo("one");
        assertThat(copy.payload().isReadOnly()).isTrue();
        assertThat(List.of(
                        copy.publisher(), copy.type(), copy.clock(), copy.timeMicros(), copy.filterId(), copy.layer()))
                .isEqualTo(List.of(publisher.id(), publisher.type(), 1L, 42L, 3L, Layer.IN_PROCESS));
    }

    @Test
    void anAcknowledgedBurstArrivesWholeAndInOrder() {
        Subscriber<String> subscriber = subscriber().onMessage(collect);
        String[] burst = IntStream.range(0, 5000).mapToObj(String::valueOf).toArray(String[]::new);
        send(publisher(o -> o.acknowledgeTimeout(PATIENCE)), burst);
        assertThat(List.copyOf(received)).isEqualTo(List.of(burst));
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void aSlowCallbackDoesNotAcknowledge() {
        subscriber().onMessage(this::collectAndStall);
        assertThat(publisher(o -> o.acknowledgeTimeout(Duration.ofMillis(5))).send("a"))
                .isEqualTo(SendResult.NOT_ACKNOWLEDGED);
    }

    @Test
    void anotherPublishersDropsAreNoAcknowledgement() {
        subscriber(o -> o.queue(1, Overflow.AUTOMATIC)).onMessage(this::collectAndStall);
        Publisher<String> careful = publisher(o -> o.acknowledgeTimeout(Duration.ofMillis(300)));
        Publisher<String> flood = publisher();
        CompletableFuture<SendResult> result = blocked(() -> careful.send("a"));
        assertThat(next(received)).isEqualTo("a");
        send(flood, "x", "y", "z");
        assertThat(result.join()).isEqualTo(SendResult.NOT_ACKNOWLEDGED);
    }

    @Test
    void anAcknowledgementDoesNotWaitForLaterMessages() {
        CompletableFuture<Void> first = new CompletableFuture<>();
        subscriber().onMessage(sample -> {
            collect.accept(sample);
            (sample.value().equals("a") ? first : release).join();
        });
        Publisher<String> careful = publisher(o -> o.acknowledgeTimeout(PATIENCE));
        Publisher<String> other = publisher();
        CompletableFuture<SendResult> result = blocked(() -> careful.send("a"));
        assertThat(next(received)).isEqualTo("a");
        send(other, "b");
        await().during(Duration.ofMillis(120)).until(() -> !result.isDone());
        first.complete(null);
        assertThat(result.join()).isEqualTo(SendResult.SENT);
    }

    @Test
    void aTypeMismatchIsReportedAndDoesNotConnect() {
        Subscriber<String> subscriber = subscriber();
        Publisher<byte[]> publisher = ecal.publisher("t", Codec.of(DataType.of("Image", "raw"), b -> b, b -> b));
        assertThat(List.of(next(errors), next(errors)))
                .allSatisfy(error -> assertThat(error)
                        .isInstanceOf(TypeMismatchException.class)
                        .hasMessageContainingAll("'t'", "raw:Image", "utf-8:string"))
                .anyMatch(error -> error.getMessage().contains("is refused by subscriber " + subscriber.id()));
        assertThat(publisher.send(new byte[1])).isEqualTo(SendResult.NO_SUBSCRIBERS);
        assertThat(subscriber.publisherCount()).isZero();
    }

    @Test
    void anUndecodablePayloadIsReportedCountedAndSkipped() {
        Subscriber<String> subscriber = subscriber();
        Publisher<byte[]> publisher = connected(ecal.publisher("t", Codec.bytes()));
        publisher.send(new byte[] {-1});
        publisher.send(new byte[] {'a'});
        assertThat(drain(subscriber)).containsExactly("a");
        assertThat(next(errors)).hasMessageContainingAll("skipped", "UTF-8");
        assertThat(subscriber.dropCount()).isOne();
    }

    @Test
    void anErrorFromADecoderIsADropToo() {
        Subscriber<String> subscriber = ecal.subscriber("t", Codec.<String>of(DataType.NONE, String::getBytes, _ -> {
            throw new AssertionError("broken");
        }));
        send(publisher(), "a");
        assertThat(drain(subscriber)).isEmpty();
        assertThat(next(errors)).hasRootCauseMessage("broken");
        assertThat(subscriber.dropCount()).isOne();
    }

    @Test
    void deliveryContinuesAfterACallbackThrows() {
        subscriber().onMessage(sample -> {
            throw new IllegalStateException(sample.value());
        });
        send(publisher(), "a", "b");
        assertThat(next(errors)).hasMessageContaining("'t'").hasRootCauseMessage("a");
        assertThat(next(errors)).hasRootCauseMessage("b");
    }
}
