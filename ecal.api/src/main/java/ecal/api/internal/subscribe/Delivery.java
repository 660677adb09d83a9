package ecal.api.internal.subscribe;

import ecal.api.config.SubscriberOptions;
import ecal.api.core.Layer;
import ecal.api.internal.runtime.Lockstep;
import ecal.api.internal.runtime.Turn;
import ecal.api.internal.topic.Connections;
import ecal.api.internal.trace.Trace;
import ecal.api.pubsub.Sample;
import ecal.api.spi.Bell;
import ecal.api.spi.Cursor;
import ecal.api.spi.Daemons;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes a subscriber's messages to its program, one thread at a time. Each thread drains a {@link Feed}: a polling one
 * into its consumer, and a layer's own or a worker into the {@link Callbacks callback}. What nobody can take now waits in the {@link Inbox}.
 */
@SuppressWarnings("ReferenceEquality") // Feeds are told apart by identity.
final class Delivery<T> {

    /** How often a message that is ahead of its type's announcement is looked at. */
    private static final long TYPE_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    final NodeSubscriber<T> subscriber;
    final Inbox<T> inbox;
    final Callbacks<T> callbacks;
    final Deadline deadline;
    final Timing timing;
    final boolean latestOnly;
    final long sizeLimit;

    /** Whether the batch under way is to end. */
    volatile boolean halted;

    /** Whether the batch is for a flow, which keeps its samples. */
    boolean keeping;

    private final Turn turn;

    /** Sorted; empty if the subscriber wants every message. */
    private final long[] filterIds;

    private volatile boolean open = true;

    /** The feeds whose cursors the polling thread reads. */
    @SuppressWarnings("unchecked")
    volatile Feed<T>[] polled = (Feed<T>[]) new Feed<?>[0];

    /** The same feeds, as the polling thread reads them. */
    private volatile Source<T> source = Source.of(this, polled);

    private volatile boolean awaitsType;
    private volatile int usedLayers;

    /** How many messages had come through when a wait for memory last ran out. */
    private volatile long starvedAt = -1;

    Delivery(NodeSubscriber<T> subscriber, SubscriberOptions options, Turn turn) {
        this.subscriber = subscriber;
        this.turn = turn;
        inbox = new Inbox<>(
                options, subscriber.runtime.workers(), subscriber.runtime.lockstep() != null, turn::disturb);
        latestOnly = options.latestOnly();
        timing = new Timing(subscriber.counters, subscriber.runtime.clock());
        deadline = new Deadline(subscriber, options.deadline());
        callbacks = new Callbacks<>(this, options, turn);
        filterIds =
                options.filterIds().stream().mapToLong(Long::longValue).sorted().toArray();
        sizeLimit = subscriber.runtime.configuration().limits().messageBytes();
    }

    /** Hands over what is there, without waiting. While the turn is undisturbed, all of that lies in the source. */
    int poll(int limit, Consumer<? super Sample<T>> consumer) {
        Turn own = turn;
        if (!own.tryEnter()) {
            return pollDisturbed(limit, consumer);
        }
        try {
            return source.poll(limit, consumer);
        } finally {
            boolean _ = own.leave();
        }
    }

    private int pollDisturbed(int limit, Consumer<? super Sample<T>> consumer) {
        if (callbacks.isSet() || turn.isHeldByCurrentThread()) {
            throw new IllegalStateException(
                    "Cannot poll the " + subscriber + " while it has a callback, or from its own consumer");
        }
        if (!turn.enter(0)) {
            return 0;
        }
        try {
            return drain(limit, timed(consumer));
        } finally {
            leave();
        }
    }

    /** Leaves the turn after {@link Turn#enter}, disturbed unless the next poll has nothing to do but read the source. */
    private void leave() {
        if (halted || inbox.size > 0 || Trace.timesCallbacks(subscriber.topic()) || callbacks.isSet()) {
            turn.disturb();
        }
        boolean _ = turn.leave();
    }

    /** Ends the batch under way, because something has changed. */
    void halt() {
        halted = true;
        turn.disturb();
    }

    int pollWaiting(long timeoutNanos, int limit, Consumer<? super Sample<T>> consumer) {
        long deadline = System.nanoTime() + timeoutNanos;
        for (long left = timeoutNanos; left > 0 && mayWait(); left = deadline - System.nanoTime()) {
            long wait = Math.min(left, Connections.EXIT_CHECK_NANOS);
            subscriber.runtime.runSteps(wait);
            awaitMessage(wait);
            int count = poll(limit, consumer);
            if (count > 0) {
                return count;
            }
        }
        return 0;
    }

    /** Takes one message for a flow, if there is one. */
    void pollToKeep(Consumer<? super Sample<T>> consumer) {
        if (turn.enter(0)) {
            try {
                keeping = true;
                distrustPolled();
                drain(1, timed(consumer));
            } finally {
                keeping = false;
                leave();
            }
        }
    }

    /** Waits for a message or a nudge, and takes none. Another thread's consumer may have the turn for all that time. */
    void awaitMessage(long timeoutNanos) {
        if (pauseForType() || !turn.enter(timeoutNanos)) {
            return;
        }
        boolean idle;
        try {
            idle = prepareToSleep(true, null);
        } finally {
            leave();
        }
        if (idle) {
            inbox.awaitMessage(timeoutNanos);
        }
    }

    /** Returns false if there is a message. The caller has the turn. */
    boolean prepareToSleep(boolean maySpin, @Nullable Bell bell) {
        boolean idle = inbox.size == 0;
        Feed<T>[] feeds = polled;
        for (Feed<T> feed : feeds) {
            idle = idle && feed.polled.prepareToSleep(maySpin && feeds.length == 1, bell);
        }
        return idle;
    }

    /** Whether messages may have come that nobody has looked at yet. */
    boolean mayHaveUnseen() {
        if (!turn.tryTake()) {
            return true;
        }
        try {
            return Arrays.stream(polled).anyMatch(feed -> feed.polled.hasWork());
        } catch (InternalError _) {
            return false;
        } finally {
            turn.release();
        }
    }

    /** Makes the thread that polls look again. */
    void wake() {
        inbox.nudge();
        Strand strand = callbacks.strand();
        if (strand != null) {
            strand.signal();
        }
    }

    /** The caller has the turn. */
    int drain(int limit, Consumer<? super Sample<T>> consumer) {
        if (halted && (!resume() || callbacks.isSet())) {
            return 0;
        }
        if (inbox.size == 0) {
            return source.poll(limit, consumer);
        }
        int count = drainInbox(limit, consumer);
        return count == limit || halted ? count : count + source.poll(limit - count, consumer);
    }

    /** Hands over what is waiting now, and not what arrives meanwhile. */
    int drainInbox(int limit, Consumer<? super Sample<T>> consumer) {
        int count = 0;
        for (int left = inbox.size; left > 0 && count < limit && !halted; left--) {
            Inbox.Entry<T> entry = inbox.take();
            if (entry == null) {
                break;
            }
            try {
                count += entry.feed.drain(entry, 1, consumer);
            } finally {
                inbox.finish(entry);
            }
        }
        return count;
    }

    /** Has messages timed again, and takes up what a full heap has left undone. */
    void tidy(long now) {
        subscriber.counters.tidy(now, subscriber.counters.delivered());

        // The rate may have fallen, so that the next pick is far off.
        timing.due = 0;
        if (Trace.timesCallbacks(subscriber.topic())) {
            turn.disturb();
        }
        inbox.tidy();
        callbacks.scheduleDrain();
    }

    synchronized void startPolling(Feed<T> feed) {
        Feed<T>[] more = Arrays.copyOf(polled, polled.length + 1);
        more[polled.length] = feed;
        polled = more;
        source = Source.of(this, polled);
        wake();
    }

    /** No other thread reads the feed's cursor when this returns. */
    void stopPolling(Feed<T> feed) {
        synchronized (this) {
            polled = Arrays.stream(polled)
                    .filter(other -> other != feed)
                    .toArray(length -> Arrays.copyOf(polled, length));
            source = Source.of(this, polled);
        }
        halt();
        turn.take();
        turn.release();
    }

    boolean isOpen() {
        return open;
    }

    /** Whether messages reach a callback while this thread waits. */
    boolean isServingCallback() {
        Strand strand = callbacks.strand();
        return open
                && callbacks.isSet()
                && !turn.isHeldByCurrentThread()
                && !Lockstep.isInside()
                && (strand == null || !strand.isThisThread());
    }

    /** Whether a thread is handing messages over just now. */
    boolean isBusy() {
        boolean free = turn.tryTake();
        if (free) {
            turn.release();
        }
        return !free;
    }

    /** Whether a layer's thread may be kept from reading on. It disturbs nobody, and so can be wrong for a moment. */
    boolean holdsLayersUp() {
        return inbox.size > 0 || turn.isTaken();
    }

    /** No callback starts after this returns. */
    void close(long deadline) {
        open = false;
        halt();
        inbox.close();
        turn.awaitFree(deadline);
    }

    boolean passesFilter(long filterId) {
        return filterIds.length == 0 || Arrays.binarySearch(filterIds, filterId) >= 0;
    }

    /** Leaves a message for later, and ends the batch. */
    void stall(Cursor cursor, boolean forType) {
        cursor.putBack();
        awaitsType = forType;
        halt();
    }

    /** A lack of memory often passes, and then no message need be lost. Pauses, unless none has come through since that last failed. */
    boolean mayPass(Throwable failure, int failedAttempts) {
        long progress = subscriber.counters.messages + inbox.added();
        if (starvedAt == progress || !open || !Daemons.awaitMemory(failure, failedAttempts)) {
            starvedAt = failedAttempts > 0 ? progress : starvedAt;
            return false;
        }
        return true;
    }

    @SuppressWarnings({"EnumOrdinal", "NonAtomicVolatileUpdate"}) // The bits stay here, and the caller has the turn.
    void noteUse(Layer layer) {
        if (!hasUsed(layer)) {
            usedLayers |= 1 << layer.ordinal();
        }
    }

    @SuppressWarnings("EnumOrdinal")
    boolean hasUsed(Layer layer) {
        return (usedLayers & 1 << layer.ordinal()) != 0;
    }

    private void distrustPolled() {
        for (Feed<T> feed : polled) {
            feed.polled.trust(false);
        }
    }

    Consumer<? super Sample<T>> timed(Consumer<? super Sample<T>> consumer) {
        return Trace.timed(subscriber.topic(), consumer);
    }

    /** Starts a batch, unless the subscriber is closed. What has halted the last one must be read after this. */
    boolean resume() {
        if (halted) {
            halted = false;
            if (!open) {
                halted = true;
            }
        }
        return open;
    }

    boolean pauseForType() {
        boolean pause = awaitsType;
        if (pause) {
            awaitsType = false;
            LockSupport.parkNanos(TYPE_PAUSE_NANOS);
        }
        return pause;
    }

    private boolean mayWait() {
        return open
                && !subscriber.runtime.isExiting()
                && !Thread.currentThread().isInterrupted();
    }
}
