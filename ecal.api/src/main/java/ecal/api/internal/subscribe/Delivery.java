package ecal.api.internal.subscribe;

import ecal.api.config.Overflow;
import ecal.api.config.WaitStrategy;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.internal.runtime.CallbackTurn;
import ecal.api.internal.topic.Connections;
import ecal.api.pubsub.Sample;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Takes messages to the program, one at a time.
 *
 * <p>A thread that serves only this topic runs the callback itself, on the layer's own memory. Every other message is
 * copied into the {@link Inbox}, from where a worker or a polling thread takes it.
 */
final class Delivery<T> {
    private final Subscription<T> subscription;
    private final Inbox<T> inbox;
    private final DeliveryStatistics statistics;
    private final boolean alwaysQueued;
    private final CallbackTurn turn = new CallbackTurn();
    private final LiveSample<T> sample = new LiveSample<>();
    private final PolledSources polled;
    private final AtomicBoolean drainScheduled = new AtomicBoolean();
    private final Runnable drainTask = this::drain;
    private volatile @Nullable Consumer<? super Sample<T>> callback;
    private volatile boolean open = true;
    /** The consumer of the thread that is polling an inlet, and how many messages it has had. Guarded by the turn. */
    private Consumer<? super Sample<T>> poller = _ -> {};

    private int polledCount;

    Delivery(Subscription<T> subscription) {
        this.subscription = subscription;
        inbox = new Inbox<>(subscription.options());
        polled = new PolledSources(turn, inbox::nudge);
        statistics = new DeliveryStatistics(subscription.runtime().clock());
        alwaysQueued = subscription.options().overflow() != Overflow.AUTOMATIC;
    }

    DeliveryStatistics statistics() {
        return statistics;
    }

    boolean isReadByCaller() {
        return subscription.options().waitStrategy() == WaitStrategy.CALLER;
    }

    PolledSources polled() {
        return polled;
    }

    boolean isOpen() {
        return open;
    }

    void setCallback(@Nullable Consumer<? super Sample<T>> newCallback) {
        callback = newCallback;
        scheduleDrain();
    }

    void deliver(FeedSink<T> sink, long clock, long timeMicros, long filterId, MemorySegment payload) {
        if (callback == null || alwaysQueued || !deliverDirectly(sink, clock, timeMicros, filterId, payload)) {
            awaitRoom(sink.feed(), payload.byteSize(), Long.MAX_VALUE);
            enqueue(sink, clock, timeMicros, filterId, payload, sink.feed().overflow() == Overflow.BLOCK);
        }
    }

    /** Returns false if the callback was removed before this message's turn came. */
    private boolean deliverDirectly(
            FeedSink<T> sink, long clock, long timeMicros, long filterId, MemorySegment payload) {
        turn.take();
        try {
            drainBacklog();
            Consumer<? super Sample<T>> target = callback;
            if (target == null) {
                return false;
            }
            if (admitForDirectDelivery(sink, clock, timeMicros, filterId, payload)) {
                present(sink, sink.feed().binding(), clock, timeMicros, filterId, payload, target);
            }
        } catch (Throwable failure) {
            reportCallbackFailure(failure);
        } finally {
            turn.release();
        }
        return true;
    }

    void enqueue(
            FeedSink<T> sink, long clock, long timeMicros, long filterId, MemorySegment payload, boolean evenIfFull) {
        ClockTracker clocks = sink.feed().clocks();
        try {
            // Under the tracker's lock, two layers cannot swap their messages between the check and the queue.
            synchronized (clocks) {
                if (clocks.admit(clock)) {
                    inbox.add(sink, clock, timeMicros, filterId, payload, evenIfFull);
                }
            }
        } catch (EcalException outOfMemory) {
            sink.feed().countDrops(1);
            subscription.runtime().report(outOfMemory);
        }
        scheduleDrain();
    }

    boolean awaitRoom(Feed<T> feed, long size, long timeoutNanos) {
        return feed.overflow() != Overflow.BLOCK || inbox.awaitRoom(size, timeoutNanos);
    }

    boolean awaitHandled(Feed<T> feed, long timeoutNanos) {
        return callback == null || alwaysQueued || inbox.awaitFinished(feed, timeoutNanos);
    }

    int poll(long timeoutNanos, int limit, Consumer<? super Sample<T>> consumer) {
        if (callback != null || turn.isHeldByCurrentThread()) {
            throw new IllegalStateException("Cannot poll the subscriber of '" + subscription.topic()
                    + "' while it has a callback, or from its own consumer");
        }
        int count = pollOnce(0, limit, consumer);
        return (count > 0 || timeoutNanos == 0) ? count : pollWaiting(timeoutNanos, limit, consumer);
    }

    void handToPoller(FeedSink<T> sink, long clock, long timeMicros, long filterId, MemorySegment payload) {
        if (sink.feed().clocks().admitAlone(clock)
                && present(sink, sink.feed().binding(), clock, timeMicros, filterId, payload, poller)) {
            polledCount++;
        }
    }

    /** No callback starts after this returns. */
    void close(long deadline) {
        open = false;
        inbox.close();
        turn.awaitFree(deadline);
    }

    private boolean mayWait() {
        return open
                && !subscription.runtime().isExiting()
                && !Thread.currentThread().isInterrupted();
    }

    private int pollWaiting(long timeoutNanos, int limit, Consumer<? super Sample<T>> consumer) {
        long deadline = System.nanoTime() + timeoutNanos;
        int count = 0;
        for (long left = timeoutNanos; count == 0 && left > 0 && mayWait(); left = deadline - System.nanoTime()) {
            long wait = Math.min(left, Connections.EXIT_CHECK_NANOS);
            if (inbox.size() == 0 && polled.prepareToSleep()) {
                inbox.awaitMessage(wait);
                wait = 0;
            }
            count = pollOnce(wait, limit, consumer);
        }
        return count;
    }

    /** Another thread's consumer may have the turn for longer than this poll can wait. */
    @SuppressWarnings("ReferenceEquality") // Skips the collector's barrier on a store that changes nothing.
    private int pollOnce(long turnWaitNanos, int limit, Consumer<? super Sample<T>> consumer) {
        if ((inbox.size() == 0 && polled.isEmpty()) || !turn.tryTake(turnWaitNanos)) {
            return 0;
        }
        try {
            if (poller != consumer) {
                poller = consumer;
            }
            polledCount = 0;
            boolean more = true;
            while (more && polledCount < limit && open && callback == null) {
                more = inbox.size() > 0 ? pollInbox() : polled.pollNext();
            }
            return polledCount;
        } finally {
            turn.release();
        }
    }

    private boolean pollInbox() {
        polledCount += presentNext(poller) ? 1 : 0;
        return true;
    }

    private boolean admitForDirectDelivery(
            FeedSink<T> sink, long clock, long timeMicros, long filterId, MemorySegment payload) {
        ClockTracker clocks = sink.feed().clocks();
        if (sink.layer() == Layer.RING && inbox.size() == 0) {
            // A ring is read by one thread at a time, and never beside another layer of its publisher.
            return clocks.admitAlone(clock);
        }
        synchronized (clocks) {
            if (inbox.size() == 0) {
                return clocks.admit(clock);
            }
            // Another layer has queued a message just now, and this one must not overtake it.
            enqueue(sink, clock, timeMicros, filterId, payload, true);
            return false;
        }
    }

    private void scheduleDrain() {
        if (callback != null && inbox.size() > 0 && !drainScheduled.get() && !drainScheduled.getAndSet(true)) {
            subscription.runtime().workers().execute(drainTask);
        }
    }

    private void drain() {
        do {
            turn.take();
            try {
                drainBacklog();
            } finally {
                turn.release();
            }
            drainScheduled.set(false);
        } while (callback != null && inbox.size() > 0 && !drainScheduled.getAndSet(true));
    }

    /** Hands over what is waiting now, and not what arrives meanwhile. The caller has the turn. */
    private void drainBacklog() {
        for (int left = inbox.size(); left > 0; left--) {
            Consumer<? super Sample<T>> target = callback;
            if (target == null) {
                return;
            }
            try {
                presentNext(target);
            } catch (Throwable failure) {
                reportCallbackFailure(failure);
            }
        }
    }

    private boolean presentNext(Consumer<? super Sample<T>> consumer) {
        Inbox.Entry<T> entry = inbox.take();
        if (entry == null) {
            return false;
        }
        try {
            return present(
                    entry.sink,
                    entry.binding,
                    entry.clock,
                    entry.timeMicros,
                    entry.filterId,
                    entry.buffer.payload(),
                    consumer);
        } finally {
            inbox.recycle(entry);
        }
    }

    /** Decodes a message and calls the consumer; returns false if it did not. The caller has the turn. */
    private boolean present(
            FeedSink<T> sink,
            Binding<T> binding,
            long clock,
            long timeMicros,
            long filterId,
            MemorySegment payload,
            Consumer<? super Sample<T>> consumer) {
        Function<MemorySegment, T> reader = open ? binding.reader() : null;
        if (reader == null) {
            return false;
        }
        T value;
        try {
            value = reader.apply(payload);
        } catch (Throwable failure) {
            reportUndecodable(sink.feed(), failure);
            return false;
        }
        statistics.record(sink.layer(), payload.byteSize(), timeMicros);
        sample.begin(binding, sink.layer(), value, payload, clock, timeMicros, filterId);
        try {
            if (open) {
                consumer.accept(sample);
                return true;
            }
            return false;
        } finally {
            sample.end();
        }
    }

    private void reportUndecodable(Feed<T> feed, Throwable failure) {
        feed.countDrops(1);
        String reason = failure instanceof EcalException ? failure.getMessage() : failure.toString();
        subscription
                .runtime()
                .report(new EcalException(
                        "The subscriber of '" + subscription.topic() + "' skipped a message from " + feed.publisher()
                                + ": " + reason,
                        failure));
    }

    private void reportCallbackFailure(Throwable failure) {
        subscription
                .runtime()
                .report(new EcalException(
                        "The callback of topic '" + subscription.topic() + "' threw "
                                + failure.getClass().getName(),
                        failure));
    }
}
