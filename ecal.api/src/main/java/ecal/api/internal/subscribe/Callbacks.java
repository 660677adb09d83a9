package ecal.api.internal.subscribe;

import ecal.api.config.Overflow;
import ecal.api.config.SubscriberOptions;
import ecal.api.core.EcalException;
import ecal.api.internal.runtime.Turn;
import ecal.api.pubsub.Sample;
import ecal.api.spi.Cursor;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a subscriber's callback: on a layer's thread for a message in place, and on a worker for those in the queue. */
final class Callbacks<T> {
    private static final long BRIEF_NANOS = TimeUnit.MICROSECONDS.toNanos(100);

    /** After so many messages, a callback lets the layer tell its publisher. */
    private static final int CALLBACK_BATCH = 16;

    /** Whether the program has chosen what becomes of an overflow, so that its callback must not hold the layer up. */
    final boolean queues;

    private final Delivery<T> delivery;
    private final NodeSubscriber<T> subscriber;
    private final Inbox<T> inbox;
    private final Turn turn;
    private final AtomicBoolean drainScheduled = new AtomicBoolean();
    private final Runnable drainTask = this::drainOnWorker;
    private volatile @Nullable Callback callback;

    /** How long the callback took for a message when it was last timed, and when that ended. */
    private volatile long callbackNanos = Long.MAX_VALUE;

    private volatile long callbackEnd;

    Callbacks(Delivery<T> delivery, SubscriberOptions options, Turn turn) {
        this.delivery = delivery;
        this.turn = turn;
        subscriber = delivery.subscriber;
        inbox = delivery.inbox;
        queues = options.latestOnly() || options.overflow() != Overflow.AUTOMATIC;
    }

    boolean isSet() {
        return callback != null;
    }

    void set(@Nullable Consumer<? super Sample<T>> program) {
        callback = program == null ? null : new Callback(program);
        delivery.halt();
        scheduleDrain();
        Arrays.stream(delivery.polled).forEach(feed -> feed.resume.run());
    }

    /** Runs the callback on a layer's thread, for a batch that lies in the layer's memory. */
    void run(Feed<T> feed, Cursor cursor) {
        turn.take();
        try {
            Consumer<? super Sample<T>> target = startCallback();
            if (target != null) {
                long start = queues ? System.nanoTime() : 0;
                if (feed.account.queued > 0) {
                    delivery.drainInbox(Integer.MAX_VALUE, target);
                }
                if (subscriber.counters.toTime > 0) {
                    cursor.trust(false);
                }
                int count = delivery.halted ? 0 : feed.drain(cursor, CALLBACK_BATCH, target);
                if (queues) {
                    noteDuration(start, count);
                }
            }
        } finally {
            turn.release();
        }
        delivery.pauseForType();
    }

    /** Has a worker run the callback for what is in the queue. */
    void scheduleDrain() {
        if (claimDrain()) {
            subscriber.runtime.workers().execute(drainTask);
        }
    }

    /** The same, but returns the task instead if a thread with other duties may run it. */
    @Nullable
    Runnable offerDrain() {
        if (callbackNanos < BRIEF_NANOS && !queues) {
            return claimDrain() ? drainTask : null;
        }
        scheduleDrain();
        return null;
    }

    /** Whether the callback has been idle for longer than it took last time. */
    boolean keepsUp() {
        return inbox.size == 0 && !drainScheduled.get() && System.nanoTime() - callbackEnd > callbackNanos;
    }

    private void drainOnWorker() {
        do {
            try {
                turn.take();
                try {
                    Consumer<? super Sample<T>> target = startCallback();
                    if (target != null) {
                        long start = System.nanoTime();
                        noteDuration(start, delivery.drainInbox(Integer.MAX_VALUE, target));
                    }
                } finally {
                    turn.release();
                }
                delivery.pauseForType();
            } finally {
                drainScheduled.set(false);
            }
        } while (claimDrain());
    }

    private @Nullable Consumer<? super Sample<T>> startCallback() {
        Callback target = delivery.resume() ? callback : null;
        return target == null ? null : delivery.timed(target);
    }

    private void noteDuration(long start, int count) {
        if (count > 0) {
            callbackEnd = System.nanoTime();
            callbackNanos = (callbackEnd - start) / count;
        }
    }

    private boolean claimDrain() {
        return callback != null && inbox.size > 0 && !drainScheduled.get() && !drainScheduled.getAndSet(true);
    }

    /** Keeps what the program's callback throws, and an interrupt that it leaves, from the thread that runs it. */
    private final class Callback implements Consumer<Sample<T>> {
        private final Consumer<? super Sample<T>> program;

        Callback(Consumer<? super Sample<T>> program) {
            this.program = program;
        }

        @Override
        public void accept(Sample<T> sample) {
            try {
                program.accept(sample);
            } catch (Throwable failure) {
                report(failure);
            }
            boolean _ = Thread.interrupted();
            if (turn.isAwaited()) {
                delivery.halt();
            }
        }

        private void report(Throwable failure) {
            try {
                subscriber.runtime.report(new EcalException(
                        "The callback of topic '" + subscriber.topic() + "' threw "
                                + failure.getClass().getName(),
                        failure));
            } catch (OutOfMemoryError _) {
                // The next message matters more than the report.
            }
        }
    }
}
