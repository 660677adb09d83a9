package ecal.api.internal.subscribe;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.core.Layer;
import ecal.api.internal.discovery.Registry;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.topic.TopicEnvironment;
import ecal.api.spi.Cursor;
import ecal.api.spi.MessageSink;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The way of a layer that has a thread for each topic. */
class DirectDeliveryTest {
    private final NodeRuntime runtime = new NodeRuntime("test", Configuration.defaults());
    private final NodeSubscriber<MemorySegment> subscriber = new NodeSubscriber<>(
            new TopicEnvironment(runtime, new Registry(runtime), Map.of(), Set.of(), _ -> {}, Optional::empty),
            "t",
            Codec.segment(),
            runtime.configuration().subscriber());
    private final Delivery<MemorySegment> delivery = subscriber.delivery;
    private final Account account = new Account(true, _ -> {});
    private final MessageSink sink = new FeedSink<>(
            delivery,
            account,
            new PublisherTypes<>(
                    subscriber, (TopicRegistration) subscriber.entity().registration()),
            Layer.SHM);
    private final MemorySegment payload = Arena.ofAuto().allocate(8, 8).asReadOnly();
    private final Cursor message = new Cursor();
    private final List<Long> clocks = new CopyOnWriteArrayList<>();

    @AfterEach
    void stop() {
        runtime.workers().shutdown();
    }

    @Test
    void theCallbackReadsTheLayersMemoryOnTheLayersThread() {
        List<Object> seen = new ArrayList<>();
        delivery.callbacks.set(sample -> seen.addAll(List.of(sample.value().address(), Thread.currentThread())), null);
        message.set(1, 0, 0, 0, false, payload).deliverTo(sink, false);
        assertThat(seen).containsExactly(payload.address(), Thread.currentThread());
    }

    @Test
    void twoLayersDeliverEachMessageOnceAndInOrder() {
        delivery.callbacks.set(sample -> clocks.add(sample.clock()), null);
        CompletableFuture<Void> queued = CompletableFuture.runAsync(() -> LongStream.rangeClosed(1, 1000)
                .forEach(clock -> sink.enqueue(new Cursor().set(clock, 0, 0, 0, false, payload))));
        LongStream.rangeClosed(1, 1000)
                .forEach(clock -> message.set(clock, 0, 0, 0, false, payload).deliverTo(sink, false));
        queued.join();
        assertThat(sink.awaitHandled(TimeUnit.SECONDS.toNanos(10))).isTrue();
        assertThat(clocks).isEqualTo(LongStream.rangeClosed(1, 1000).boxed().toList());
        assertThat(account.drops()).isZero();
    }

    @Test
    void aCallbackThatRemovesItselfGetsNothingMore() {
        // With no worker, the backlog is left to the delivering thread.
        runtime.workers().shutdown();
        message.set(1, 0, 0, 0, false, payload).deliverTo(sink, false);
        delivery.callbacks.set(
                sample -> {
                    clocks.add(sample.clock());
                    delivery.callbacks.set(null, null);
                },
                null);
        message.set(2, 0, 0, 0, false, payload).deliverTo(sink, false);
        assertThat(clocks).containsExactly(1L);
        assertThat(delivery.poll(1, sample -> clocks.add(sample.clock()))).isOne();
        assertThat(clocks).containsExactly(1L, 2L);
    }

    @Test
    void deliveryAllocatesNothingPerMessage() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        AtomicLong count = new AtomicLong();
        delivery.callbacks.set(_ -> count.incrementAndGet(), null);
        message.set(1, 0, 0, 0, false, payload).deliverTo(sink, false);
        long before = threads.getCurrentThreadAllocatedBytes();
        for (long clock = 2; clock <= 100_000; clock++) {
            message.set(clock, 0, 0, 0, false, payload).deliverTo(sink, false);
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(100_000);
        assertThat(count).hasValue(100_000);
    }
}
