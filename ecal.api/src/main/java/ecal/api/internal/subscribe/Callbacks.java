package ecal.api.internal.subscribe;

import ecal.api.config.Overflow;
import ecal.api.config.SubscriberOptions;
import ecal.api.core.EcalException;
import ecal.api.internal.runtime.Turn;
import ecal.api.pubsub.Sample;
import ecal.api.spi.Bell;
import ecal.api.spi.Cursor;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a subscriber's callback: on a layer's thread for a message in place, and on a worker for those in the queue. A dispatcher's thread takes the place of both. */
public final class Callbacks<T> {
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

    /** In a lockstep system, how many of the queue's messages have been given their step. */
    private long stepped;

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

    /** Null if the callback may run on any thread. */
    @Nullable
    Strand strand() {
        Callback current = callback;
        return current == null ? null : current.strand;
    }

    /** Whether a thread that reads the layers in place is the one to run the callback, if there is one. */
    boolean isPulled() {
        Callback current = callback;
        return current == null || current.strand != null;
    }

    public boolean belongsTo(Strand strand) {
        return strand.equals(strand()) && delivery.isOpen();
    }

    /** Removes the callback if it is that dispatcher's. */
    public synchronized void unset(Strand strand) {
        if (strand.equals(strand())) {
            set(null, null);
        }
    }

    /** On a dispatcher's thread. Returns whether there was a message. */
    public boolean serveOne(Strand strand) {
        return subscriber.runtime.lockstep() == null && takeOne(strand);
    }

    /** Returns false if a dispatcher may sleep. A message that comes meanwhile is handed over at once, as every nanosecond of that is latency. */
    public boolean serveUnlessAsleep(Strand strand, boolean maySpin, @Nullable Bell bell) {
        if (subscriber.runtime.lockstep() != null) {
            return false;
        }
        turn.take();
        try {
            Consumer<? super Sample<T>> target = startCallback(strand);
            if (target == null || delivery.prepareToSleep(maySpin, bell)) {
                return false;
            }
            if (!delivery.halted) {
                delivery.drain(1, target);
            }
            return true;
        } finally {
            turn.release();
        }
    }

    synchronized void set(@Nullable Consumer<? super Sample<T>> program, @Nullable Strand strand) {
        callback = program == null ? null : new Callback(program, strand);
        stepped = inbox.added() - inbox.size;
        delivery.halt();
        scheduleDrain();
        Arrays.stream(delivery.polled).forEach(feed -> feed.resume.run());
    }

    /** Runs the callback on a layer's thread, for a batch that lies in the layer's memory. */
    void run(Feed<T> feed, Cursor cursor, @Nullable Strand strand) {
        turn.take();
        try {
            Consumer<? super Sample<T>> target = startCallback(strand);
            if (target != null) {
                long start = queues ? System.nanoTime() : 0;
                if (feed.account.queued > 0) {
                    delivery.drainInbox(Integer.MAX_VALUE, target);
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

    /** Has another thread run the callback for what is in the queue. */
    void scheduleDrain() {
        Strand strand = strand();
        if (subscriber.runtime.lockstep() != null) {
            submitSteps();
        } else if (strand != null) {
            if (inbox.size > 0) {
                strand.signal();
            }
        } else if (claimDrain()) {
            subscriber.runtime.workers().execute(drainTask);
        }
    }

    /** The same, but returns the task instead if a thread with other duties may run it. */
    @Nullable
    Runnable offerDrain() {
        if (callbackNanos < BRIEF_NANOS && !queues && strand() == null) {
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
                    Consumer<? super Sample<T>> target = startCallback(null);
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

    /** One for each message, so that those of different topics keep their order. */
    private synchronized void submitSteps() {
        Strand strand = strand();
        Runnable step = () -> {
            long before = inbox.added() - inbox.size;
            // A message that is ahead of its type's announcement stays in the queue.
            while (!takeOne(strand)
                    && inbox.size > 0
                    && inbox.added() - inbox.size == before
                    && isSet()
                    && Objects.equals(strand, strand())) {
                subscriber.runtime.change(() -> {});
            }
        };
        for (; callback != null && stepped < inbox.added(); stepped++) {
            if (strand == null) {
                subscriber.runtime.runStep(step);
            } else {
                subscriber.runtime.runStep(strand, step);
            }
        }
    }

    private boolean takeOne(@Nullable Strand strand) {
        int count;
        turn.take();
        try {
            Consumer<? super Sample<T>> target = startCallback(strand);
            count = target == null ? 0 : delivery.drain(1, target);
        } finally {
            turn.release();
        }
        delivery.pauseForType();
        return count > 0;
    }

    /** Returns null unless there is a callback for this kind of thread. */
    private @Nullable Consumer<? super Sample<T>> startCallback(@Nullable Strand strand) {
        Callback target = delivery.resume() ? callback : null;
        return target == null || !Objects.equals(target.strand, strand) ? null : delivery.timed(target);
    }

    private void noteDuration(long start, int count) {
        if (count > 0) {
            callbackEnd = System.nanoTime();
            callbackNanos = (callbackEnd - start) / count;
        }
    }

    private boolean claimDrain() {
        return !isPulled() && inbox.size > 0 && !drainScheduled.get() && !drainScheduled.getAndSet(true);
    }

    /** Keeps what the program's callback throws, and an interrupt that it leaves, from the thread that runs it. */
    private final class Callback implements Consumer<Sample<T>> {
        private final Consumer<? super Sample<T>> program;

        private final @Nullable Strand strand;

        Callback(Consumer<? super Sample<T>> program, @Nullable Strand strand) {
            this.strand = strand;
            this.program = program;
        }

        @Override
        public void accept(Sample<T> sample) {
            try {
                program.accept(sample);
            } catch (Throwable failure) {
                report(failure);
            }
            boolean _ = (strand == null || strand.hasOwnThread()) && Thread.interrupted();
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
