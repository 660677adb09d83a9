package ecal.api.internal.subscribe;

import ecal.api.config.Overflow;
import ecal.api.config.WaitStrategy;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.internal.runtime.CallbackTurn;
import ecal.api.internal.runtime.SoleThread;
import ecal.api.internal.subscribe.Inbox.Bypass;
import ecal.api.internal.topic.Connections;
import ecal.api.pubsub.Sample;
import ecal.api.spi.Incoming;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Takes messages to the program, one at a time.
 *
 * <p>A thread that serves only this topic runs the callback itself, on the layer's own memory. Every other message is
 * copied into the {@link Inbox}, from where a worker or a polling thread takes it.
 */
final class ReceivePath<T> {
    private static final long BRIEF_NANOS = TimeUnit.MICROSECONDS.toNanos(100);

    private static final int TICKS_PER_TRIM = 50;

    /** After so many messages, a callback lets queued ones pass and the layer tell its publisher. */
    private static final int LONGEST_RUN = 256;

    private final Subscription<T> subscription;
    private final Inbox<T> inbox;
    private final DeliveryStatistics statistics;
    private final boolean alwaysQueued;
    private final long sizeLimit;
    private final CallbackTurn turn = new CallbackTurn();
    private final Presenter<T> presenter;
    private final PolledSources polled;
    private final @Nullable SoleThread sole;
    private final AtomicBoolean drainScheduled = new AtomicBoolean();
    private final Runnable drainTask = this::drain;
    private final Predicate<Consumer<? super Sample<T>>> whileCallbackStands = this::mayGoOn;

    private volatile @Nullable Consumer<? super Sample<T>> callback;

    /** Whether the callback was so quick last time that a thread with other duties may run it. */
    private volatile boolean brief;
    /** The consumer of the thread that is polling an inlet, and how many more messages it wants. Guarded by the turn. */
    private Consumer<? super Sample<T>> poller = _ -> {};

    private int wanted;

    /** For discovery. */
    private long ticks;

    ReceivePath(Subscription<T> subscription) {
        this.subscription = subscription;
        inbox = new Inbox<>(subscription.options());
        polled = new PolledSources(turn, inbox::nudge);
        statistics = new DeliveryStatistics(subscription.runtime().clock());
        presenter = new Presenter<>(subscription, statistics);
        sole = subscription.options().singleThreaded()
                ? new SoleThread("poll the subscriber of '" + subscription.topic() + "'")
                : null;
        alwaysQueued = subscription.options().overflow() != Overflow.AUTOMATIC;
        sizeLimit = subscription.runtime().configuration().limits().messageBytes();
    }

    DeliveryStatistics statistics() {
        return statistics;
    }

    void tick() {
        statistics.tick();
        // Takes up what a full heap has left undone.
        scheduleDrain();
        if (++ticks % TICKS_PER_TRIM == 0) {
            inbox.trim();
        }
    }

    boolean isReadByCaller() {
        return subscription.options().waitStrategy() == WaitStrategy.CALLER;
    }

    /** A subscriber that has chosen what its queue does with an overflow gets that queue. */
    boolean isReadInPlaceByCaller() {
        return isReadByCaller() && !alwaysQueued;
    }

    boolean isPredictive() {
        return subscription.options().waitStrategy() == WaitStrategy.PREDICTIVE;
    }

    PolledSources polled() {
        return polled;
    }

    boolean isOpen() {
        return presenter.isOpen();
    }

    boolean hasCallback() {
        return callback != null;
    }

    void setCallback(@Nullable Consumer<? super Sample<T>> newCallback) {
        callback = newCallback;
        scheduleDrain();
    }

    /** Returns false if the subscriber was closed before the message's turn came. */
    boolean deliver(FeedSink<T> sink, Incoming message) {
        if (callback != null && !alwaysQueued) {
            turn.take();
            try {
                drainBacklog();
                Consumer<? super Sample<T>> target = callback;
                Bypass verdict = target == null ? Bypass.WOULD_OVERTAKE : bypass(sink, message.clock());
                if (target != null && verdict != Bypass.WOULD_OVERTAKE) {
                    TypeCheck<T> typeCheck = sink.feed().typeCheck();
                    int shown = verdict == Bypass.ADMITTED
                            ? presenter.present(sink, typeCheck, message, target, LONGEST_RUN, whileCallbackStands)
                            : 0;
                    return shown > 0 || isOpen();
                }
            } catch (Throwable failure) {
                presenter.reportCallbackFailure(failure);
                return true;
            } finally {
                turn.release();
            }
        }
        return enqueuePatiently(sink, message);
    }

    /** Returns false if the subscriber is closed or has no memory. */
    boolean enqueue(FeedSink<T> sink, Incoming message, boolean hasWaited) {
        boolean added = tryAdd(sink, message, hasWaited);
        scheduleDrain();
        return added && isOpen();
    }

    /** For a sender in this JVM, which has waited for room already, and may have a higher size limit. */
    boolean enqueueInProcess(FeedSink<T> sink, Incoming message) {
        long size = message.payload().byteSize();
        if (size > sizeLimit) {
            discard(
                    sink.feed(),
                    message,
                    new EcalException("it has " + size + " bytes, but java.limits.message_bytes is " + sizeLimit));
            return false;
        }
        return enqueue(sink, message, true);
    }

    /** Returns the task that runs the callback, unless that is a worker's job. */
    @Nullable
    Runnable enqueueAndHelp(FeedSink<T> sink, Incoming message) {
        boolean _ = tryAdd(sink, message, false);
        if (brief && !alwaysQueued) {
            return claimDrain() ? drainTask : null;
        }
        scheduleDrain();
        return null;
    }

    boolean awaitRoom(Feed<T> feed, long size, boolean promised, long timeoutNanos) {
        return feed.overflow(promised) != Overflow.BLOCK || inbox.awaitRoom(size, timeoutNanos);
    }

    boolean awaitHandled(Feed<T> feed, long timeoutNanos) {
        return callback == null || alwaysQueued || inbox.awaitFinished(feed, timeoutNanos);
    }

    int poll(long timeoutNanos, int limit, Consumer<? super Sample<T>> consumer) {
        if (callback != null || turn.isHeldByCurrentThread()) {
            throw new IllegalStateException("Cannot poll the subscriber of '" + subscription.topic()
                    + "' while it has a callback, or from its own consumer");
        }
        if (sole != null) {
            sole.check();
            if (timeoutNanos == 0 && inbox.size() == 0 && polled.isIdle()) {
                return 0;
            }
        }
        int count = pollOnce(0, limit, consumer);
        return (count > 0 || timeoutNanos == 0) ? count : pollWaiting(timeoutNanos, limit, consumer);
    }

    /** Waits for a message or a {@link #nudge()}, and takes none. Returns false if there was no need to wait. */
    boolean awaitMessage(long timeoutNanos) {
        boolean idle = inbox.size() == 0 && polled.prepareToSleep();
        if (idle) {
            inbox.awaitMessage(timeoutNanos);
        }
        return idle;
    }

    void nudge() {
        inbox.nudge();
    }

    boolean handToPoller(FeedSink<T> sink, Incoming message) {
        if (!sink.feed().clocks().admitAlone(message.clock())) {
            return isOpen();
        }
        int count = presenter.present(
                sink, sink.feed().typeCheck(), message, poller, polled.isSingle() ? wanted : 1, _ -> true);
        wanted -= count;
        return count > 0 || isOpen();
    }

    /** No callback starts after this returns. */
    void close(long deadline) {
        presenter.close();
        inbox.close();
        turn.awaitFree(deadline);
    }

    private boolean mayWait() {
        return isOpen()
                && !subscription.runtime().isExiting()
                && !Thread.currentThread().isInterrupted();
    }

    private int pollWaiting(long timeoutNanos, int limit, Consumer<? super Sample<T>> consumer) {
        long deadline = System.nanoTime() + timeoutNanos;
        int count = 0;
        for (long left = timeoutNanos; count == 0 && left > 0 && mayWait(); left = deadline - System.nanoTime()) {
            long wait = Math.min(left, Connections.EXIT_CHECK_NANOS);
            count = pollOnce(awaitMessage(wait) ? 0 : wait, limit, consumer);
        }
        return count;
    }

    /** Another thread's consumer may have the turn for longer than this poll can wait. */
    @SuppressWarnings("ReferenceEquality") // Skips the collector's barrier on a store that changes nothing.
    private int pollOnce(long turnWaitNanos, int limit, Consumer<? super Sample<T>> consumer) {
        if ((inbox.size() == 0 && polled.isEmpty())
                || !(turn.tryTake() || (turnWaitNanos > 0 && turn.await(turnWaitNanos)))) {
            return 0;
        }
        try {
            if (poller != consumer) {
                poller = consumer;
            }
            wanted = limit;
            boolean more = true;
            while (more && wanted > 0 && isOpen() && callback == null) {
                more = inbox.size() > 0 ? pollInbox() : polled.poll();
            }
            return limit - wanted;
        } finally {
            turn.release();
        }
    }

    private boolean pollInbox() {
        wanted -= presentNext(poller) ? 1 : 0;
        return true;
    }

    private Bypass bypass(FeedSink<T> sink, long clock) {
        ClockTracker clocks = sink.feed().clocks();
        if (sink.layer() == Layer.RING && inbox.size() == 0) {
            // A ring is read by one thread at a time, and never beside another layer of its publisher.
            return clocks.admitAlone(clock) ? Bypass.ADMITTED : Bypass.DUPLICATE;
        }
        return inbox.bypass(clocks, clock);
    }

    private boolean enqueuePatiently(FeedSink<T> sink, Incoming message) {
        for (int attempt = 0; ; attempt++) {
            try {
                while (!awaitRoom(sink.feed(), message.payload().byteSize(), message.isPromised(), Long.MAX_VALUE)) {
                    // Only a stray interrupt ends that wait early.
                    boolean _ = Thread.interrupted();
                }
                inbox.add(sink, message, true);
                presenter.fed();
                scheduleDrain();
                return isOpen();
            } catch (Throwable failure) {
                if (!presenter.mayPass(failure, attempt)) {
                    discard(sink.feed(), message, failure);
                    return isOpen();
                }
            }
        }
    }

    private void discard(Feed<T> feed, Incoming message, Throwable failure) {
        if (feed.clocks().admit(message.clock())) {
            presenter.skip(feed, failure);
        }
    }

    private boolean tryAdd(FeedSink<T> sink, Incoming message, boolean hasWaited) {
        try {
            inbox.add(sink, message, hasWaited);
            return true;
        } catch (Throwable failure) {
            discard(sink.feed(), message, failure);
            return false;
        }
    }

    private boolean claimDrain() {
        return callback != null && inbox.size() > 0 && !drainScheduled.get() && !drainScheduled.getAndSet(true);
    }

    private void scheduleDrain() {
        if (claimDrain()) {
            subscription.runtime().workers().execute(drainTask);
        }
    }

    private void drain() {
        do {
            long start = System.nanoTime();
            int messages = inbox.size();
            try {
                turn.take();
                try {
                    drainBacklog();
                } finally {
                    turn.release();
                }
                brief = System.nanoTime() - start < messages * BRIEF_NANOS;
            } finally {
                drainScheduled.set(false);
            }
        } while (claimDrain());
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
                presenter.reportCallbackFailure(failure);
            }
        }
    }

    private boolean presentNext(Consumer<? super Sample<T>> consumer) {
        Inbox.Entry<T> entry = inbox.take();
        if (entry == null) {
            return false;
        }
        boolean shown = true; // Also if the consumer throws.
        try {
            shown = presenter.present(entry.sink, entry.typeCheck, entry, consumer, 1, _ -> true) > 0;
            return shown;
        } finally {
            inbox.recycle(entry, !shown && !isOpen());
        }
    }

    /** Also clears an interrupt that the callback has left, which is not meant for its next call. */
    @SuppressWarnings("ReferenceEquality")
    private boolean mayGoOn(Consumer<? super Sample<T>> running) {
        return !Thread.interrupted() && callback == running && !turn.isAwaited();
    }
}
