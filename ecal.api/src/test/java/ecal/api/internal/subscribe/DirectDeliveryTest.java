package ecal.api.internal.subscribe;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.spi.Incoming;
import ecal.api.spi.MessageSink;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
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
    private final Subscription<MemorySegment> subscription = new Subscription<>(
            runtime,
            runtime.identity().newId(),
            "t",
            DataType.NONE,
            Codec.segment(),
            runtime.configuration().subscriber(),
            new AtomicLong());
    private final ReceivePath<MemorySegment> delivery = new ReceivePath<>(subscription);
    private final MessageSink sink = new FeedSink<>(
            delivery,
            new Feed<>(subscription, runtime.identity().newId(), DataType.NONE, new Account(subscription)),
            Layer.SHM);
    private final MemorySegment payload = Arena.ofAuto().allocate(8, 8).asReadOnly();
    private final Incoming message = new Incoming();
    private final List<Long> clocks = new CopyOnWriteArrayList<>();

    @AfterEach
    void stop() {
        runtime.workers().shutdown();
    }

    @Test
    void theCallbackReadsTheLayersMemoryOnTheLayersThread() {
        List<Object> seen = new ArrayList<>();
        delivery.setCallback(sample -> seen.addAll(List.of(sample.value().address(), Thread.currentThread())));
        sink.deliver(message.set(1, 0, 0, false, payload));
        assertThat(seen).containsExactly(payload.address(), Thread.currentThread());
    }

    @Test
    void twoLayersDeliverEachMessageOnceAndInOrder() {
        delivery.setCallback(sample -> clocks.add(sample.clock()));
        CompletableFuture<Void> queued = CompletableFuture.runAsync(() -> LongStream.rangeClosed(1, 1000)
                .forEach(clock -> sink.enqueue(new Incoming().set(clock, 0, 0, false, payload))));
        LongStream.rangeClosed(1, 1000).forEach(clock -> sink.deliver(message.set(clock, 0, 0, false, payload)));
        queued.join();
        assertThat(sink.awaitHandled(TimeUnit.SECONDS.toNanos(10))).isTrue();
        assertThat(clocks).isEqualTo(LongStream.rangeClosed(1, 1000).boxed().toList());
        assertThat(subscription.drops()).hasValue(0);
    }

    @Test
    void aCallbackThatRemovesItselfGetsNothingMore() {
        // With no worker, the backlog is left to the delivering thread.
        runtime.workers().shutdown();
        sink.deliver(message.set(1, 0, 0, false, payload));
        delivery.setCallback(sample -> {
            clocks.add(sample.clock());
            delivery.setCallback(null);
        });
        sink.deliver(message.set(2, 0, 0, false, payload));
        assertThat(clocks).containsExactly(1L);
        assertThat(delivery.poll(0, 1, sample -> clocks.add(sample.clock()))).isOne();
        assertThat(clocks).containsExactly(1L, 2L);
    }

    @Test
    void deliveryAllocatesNothingPerMessage() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        AtomicLong count = new AtomicLong();
        delivery.setCallback(_ -> count.incrementAndGet());
        sink.deliver(message.set(1, 0, 0, false, payload));
        long before = threads.getCurrentThreadAllocatedBytes();
        for (long clock = 2; clock <= 100_000; clock++) {
            sink.deliver(message.set(clock, 0, 0, false, payload));
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(100_000);
        assertThat(count).hasValue(100_000);
    }
}
