package ecal.tests.promises;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.Subscriber;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** A ring hands over the messages that wait in one run, within which each must still be treated as if it came alone. */
class RunsTest extends OnOneLayer {
    private static final int COUNT = 30;

    private final List<Long> clocks = new CopyOnWriteArrayList<>();

    @Test
    void aPollStopsAtItsLimitAndAtAConsumerThatThrows() {
        Subscriber<byte[]> subscriber = subscriber(Layer.RING, o -> o.waitStrategy(WaitStrategy.CALLER));
        send(connected(publisher(RELIABLE), 1), 1, COUNT, 8);

        assertThat(subscriber.poll(WAIT, 10, sample -> clocks.add(sample.clock())))
                .isEqualTo(10);
        assertThatThrownBy(() -> subscriber.poll(WAIT, 10, sample -> {
                    if (sample.clock() == 13) {
                        throw new ArithmeticException();
                    }
                    clocks.add(sample.clock());
                }))
                .isInstanceOf(ArithmeticException.class);

        assertThat(clocks).isEqualTo(range(1, 12));
        expect(subscriber, 14, COUNT);
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void aFilterSeesEachMessagesOwnId() {
        Subscriber<byte[]> subscriber =
                subscriber(Layer.RING, o -> o.waitStrategy(WaitStrategy.CALLER).filterIds(Set.of(7L)));
        Publisher<byte[]> publisher = connected(publisher(RELIABLE), 1);
        for (long id : new long[] {7, 0, 0, 7, 7, 0, 8, 7}) {
            publisher.send(new byte[8], SendOptions.defaults().filterId(id));
        }

        subscriber.poll(WAIT, 100, sample -> clocks.add(sample.clock()));

        assertThat(clocks).containsExactly(1L, 4L, 5L, 8L);
        assertThat(subscriber.dropCount()).isZero();
    }

    @Test
    void aCallbackThatRemovesItselfLeavesTheRest() {
        Subscriber<byte[]> subscriber = subscriber(Layer.RING);
        deliverBacklog(subscriber, sample -> {
            if (sample.clock() == 10) {
                subscriber.removeCallback();
            }
        });

        until(() -> clocks.size() >= 10);
        expect(subscriber, 11, COUNT);
        assertThat(clocks).isEqualTo(range(1, 10));
    }

    @Test
    void aCallbackThatClosesGetsNoMore() {
        Subscriber<byte[]> subscriber = subscriber(Layer.RING);
        Publisher<byte[]> publisher = deliverBacklog(subscriber, sample -> {
            if (sample.clock() == 10) {
                subscriber.close();
            }
        });

        until(() -> publisher.subscriberCount() == 0 && clocks.size() >= 10);
        assertThat(clocks).isEqualTo(range(1, 10));
    }

    @Test
    void aCallbackDoesNotInheritAnInterrupt() {
        AtomicBoolean inherited = new AtomicBoolean();
        deliverBacklog(subscriber(Layer.RING), _ -> {
            inherited.compareAndSet(false, Thread.currentThread().isInterrupted());
            Thread.currentThread().interrupt();
        });

        until(() -> clocks.size() == COUNT);
        assertThat(inherited).isFalse();
    }

    /** The first callback holds the others up until all are sent. */
    private Publisher<byte[]> deliverBacklog(Subscriber<byte[]> subscriber, Consumer<Sample<byte[]>> callback) {
        subscriber.onMessage(sample -> {
            if (sample.clock() == 1) {
                release.acquireUninterruptibly();
            }
            callback.accept(sample);
            clocks.add(sample.clock());
        });
        Publisher<byte[]> publisher = connected(publisher(RELIABLE), 1);
        send(publisher, 1, COUNT, 8);
        release.release();
        return publisher;
    }

    private static List<Long> range(long first, long last) {
        return LongStream.rangeClosed(first, last).boxed().toList();
    }
}
