package ecal.api.pubsub;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.config.PublisherOptions;
import ecal.api.config.SubscriberOptions;
import ecal.api.core.EcalException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A node for each test. An error that the test does not take fails it. */
abstract class InProcessFixture {
    static final Duration PATIENCE = Duration.ofSeconds(10);
    static final SendOptions ACKNOWLEDGED = SendOptions.defaults().acknowledgeTimeout(PATIENCE);

    final Ecal ecal = Ecal.initialize("test", Configuration.isolated().limits(o -> o.messageBytes(1 << 20)));
    final BlockingQueue<EcalException> errors = new LinkedBlockingQueue<>();
    final BlockingQueue<String> received = new LinkedBlockingQueue<>();
    final Consumer<Sample<String>> collect = sample -> received.add(sample.value());
    /** Callbacks that stand for a slow program wait for this. */
    final CompletableFuture<Void> release = new CompletableFuture<>();

    @BeforeEach
    void collectErrors() {
        ecal.onError(errors::add);
    }

    @AfterEach
    void closeNode() {
        release.complete(null);
        ecal.close();
        assertThat(errors).isEmpty();
    }

    Subscriber<String> subscriber() {
        return subscriber(o -> o);
    }

    Subscriber<String> subscriber(UnaryOperator<SubscriberOptions> options) {
        return ecal.subscriber("t", Codec.string(), options);
    }

    Publisher<String> publisher() {
        return publisher(o -> o);
    }

    Publisher<String> publisher(UnaryOperator<PublisherOptions> options) {
        return connected(ecal.publisher("t", Codec.string(), options));
    }

    void collectAndStall(Sample<String> sample) {
        collect.accept(sample);
        release.join();
    }

    static <T> Publisher<T> connected(Publisher<T> publisher) {
        assertThat(publisher.awaitSubscribers(1, PATIENCE)).isTrue();
        return publisher;
    }

    static void send(Publisher<String> publisher, String... messages) {
        for (String message : messages) {
            assertThat(publisher.send(message)).isEqualTo(SendResult.SENT);
        }
    }

    static List<String> drain(Subscriber<String> subscriber) {
        List<String> values = new ArrayList<>();
        boolean more = true;
        while (more) {
            more = subscriber.poll(Duration.ZERO, sample -> values.add(sample.value()));
        }
        return values;
    }

    static <E> E next(BlockingQueue<E> queue) {
        await().pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(1)).until(() -> !queue.isEmpty());
        return queue.remove();
    }

    /** Runs a call on its own thread, and returns once that thread is waiting or done. */
    static <R> CompletableFuture<R> blocked(Supplier<R> call) {
        CompletableFuture<R> result = new CompletableFuture<>();
        Thread thread = Thread.ofPlatform().daemon().unstarted(() -> result.completeAsync(call, Runnable::run));
        thread.start();
        await().pollInterval(Duration.ofMillis(1)).until(() -> thread.getState() != Thread.State.RUNNABLE);
        return result;
    }
}
