package ecal.api.internal.subscribe;

import ecal.api.config.Overflow;
import ecal.api.config.SubscriberOptions;
import ecal.api.internal.topic.Backlog;
import ecal.api.internal.topic.Budget;
import ecal.api.spi.Cursor;
import ecal.api.spi.ReceiveBuffer;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A subscriber's queue, bounded in count, in bytes and by the {@link Budget}. Thread-safe. */
@SuppressWarnings("NonAtomicVolatileUpdate") // The counts change under a lock, and are read without.
final class Inbox<T> {
    /** About what an entry takes beside its payload. */
    private static final int ENTRY_BYTES = 256;

    private static final int TIDYINGS_PER_TRIM = 5;

    volatile int size;
    private final int capacity;
    private final long byteCapacity;
    private final long graceNanos;
    private final Overflow overflow;
    private final boolean latestOnly;
    private final Executor workers;
    private final Runnable onMessage;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition filled = lock.newCondition();
    private final Condition finished = lock.newCondition();

    // The entries link themselves, so that no message is lost to a collection that finds no memory to grow.
    private @Nullable Entry<T> oldest;
    private @Nullable Entry<T> newest;
    private @Nullable Entry<T> spare;
    private int spareCount;

    /** So many spares have lain unused since the last trim. */
    private int unusedSpares;

    private long tidyings;
    private long waitingBytes;
    private long waitingWeight;
    private long spareWeight;
    private volatile long added;

    /** The number of the message that the program is handling, or 0. */
    private long inHand;

    /** The first of the messages that closing has thrown away. */
    private long firstDiscarded = Long.MAX_VALUE;

    private boolean nudged;
    private boolean closed;

    /** What the thread that adds a message can do about a full queue. */
    enum Arrival {
        CAN_WAIT,
        CANNOT_WAIT,
        /** Another publisher may have taken the room since. */
        HAS_WAITED,
        /** It can wait, and the message was within the depth of a ring that is going, so only bytes count. */
        LEFT_OVER
    }

    /** One message, as a copy or in its layer's memory. Entries and their memory are reused. */
    static final class Entry<T> extends Cursor {
        Feed<T> feed;
        private final ReceiveBuffer buffer = new ReceiveBuffer();
        private @Nullable Lent lent;
        private long number;
        private long arrival;

        /** For how long it had waited in its layer. */
        private long earlierWait;

        /** What the budget has counted for it. */
        private long weight;

        private @Nullable Entry<T> next;

        private Entry(Feed<T> feed) {
            this.feed = feed;
        }

        @Override
        public boolean isIntact() {
            return lent == null || lent.isIntact();
        }
    }

    Inbox(SubscriberOptions options, Executor workers, boolean lockstep, Runnable onMessage) {
        this.onMessage = onMessage;
        this.workers = workers;
        latestOnly = options.latestOnly();
        overflow = latestOnly ? Overflow.DROP_OLDEST : options.overflow();
        // In lockstep, no grace may depend on how long a callback takes.
        capacity = latestOnly || (lockstep && options.queueTime().isPositive())
                ? Integer.MAX_VALUE
                : options.queueMessages();
        byteCapacity = options.queueBytes();
        graceNanos = options.queueTime().toNanos();
    }

    long added() {
        return added;
    }

    /**
     * Takes a message, unless it is a duplicate, and counts what that displaces. If this throws, the message has not been
     * seen. A subscriber that has chosen its overflow policy and keeps up gets it without a copy, if the layer can lend it.
     *
     * @return false if the queue is closed
     */
    boolean add(Feed<T> feed, Cursor message, Arrival arrival) {
        boolean holdsBack = holdsBack(message.promised);
        boolean counted = arrival != Arrival.LEFT_OVER;
        lock.lock();
        try {
            while (holdsBack && (arrival == Arrival.CAN_WAIT || !counted) && !hasRoom(message.size, true, counted)) {
                finished.awaitUninterruptibly();
            }
            if (closed) {
                return false;
            }
            Entry<T> entry = fill(feed, message);
            entry.promised = holdsBack;
            entry.earlierWait = counted ? 0 : feed.waitOf(message);
            if (!message.isIntact() || !admit(entry)) {
                retire(entry);
            } else if ((holdsBack && arrival != Arrival.CANNOT_WAIT) || makeRoom(entry, counted)) {
                append(entry);
            } else {
                drop(entry);
            }
            return true;
        } finally {
            lock.unlock();
        }
    }

    /** Removes the oldest message, which the caller must hand to {@link #finish} before it takes another. */
    @Nullable
    Entry<T> take() {
        lock.lock();
        try {
            Entry<T> entry = oldest;
            if (entry != null) {
                unlink(null, entry);
                inHand = entry.number;
                finished.signalAll();
            }
            return entry;
        } finally {
            lock.unlock();
        }
    }

    /** A message that was not read goes back to the front. If closing has kept it from the program, it is not handled. */
    void finish(Entry<T> entry) {
        lock.lock();
        try {
            inHand = 0;
            boolean unread = entry.hasWork();
            if (unread && !closed) {
                entry.next = oldest;
                oldest = entry;
                link(entry);
                return;
            }
            firstDiscarded = unread ? Math.min(firstDiscarded, entry.number) : firstDiscarded;
            dismiss(entry);
        } finally {
            lock.unlock();
        }
    }

    /** Returns when a message may be there, on close, and on a timeout or interrupt. */
    void awaitMessage(long timeoutNanos) {
        lock.lock();
        try {
            if (size == 0 && !closed && !nudged) {
                await(filled, timeoutNanos);
            }
            nudged = false;
        } finally {
            lock.unlock();
        }
    }

    Backlog backlog() {
        lock.lock();
        try {
            return oldest == null
                    ? Backlog.NONE
                    : new Backlog(size, System.nanoTime() - oldest.arrival + oldest.earlierWait);
        } finally {
            lock.unlock();
        }
    }

    /** Whether no message waits or is being handled. */
    boolean isIdle() {
        lock.lock();
        try {
            return size == 0 && inHand == 0;
        } finally {
            lock.unlock();
        }
    }

    /** Makes the present or next {@link #awaitMessage} return. */
    void nudge() {
        lock.lock();
        try {
            nudged = true;
            filled.signalAll();
        } finally {
            lock.unlock();
        }
    }

    boolean awaitRoom(long bytes, boolean promised, long timeoutNanos) {
        if (!holdsBack(promised)) {
            return true;
        }
        lock.lock();
        try {
            long left = timeoutNanos;
            while (!hasRoom(bytes, true, true)) {
                if (left <= 0) {
                    return false;
                }
                left = await(finished, left);
            }
            return true;
        } finally {
            lock.unlock();
        }
    }

    /** Waits until the latest message of one publisher was handled or dropped. */
    boolean awaitFinished(Account publisher, long timeoutNanos) {
        lock.lock();
        try {
            long goal = publisher.lastQueued;
            long left = timeoutNanos;
            while (!isFinished(goal) && goal < firstDiscarded && left > 0) {
                left = await(finished, left);
            }
            return isFinished(goal);
        } finally {
            lock.unlock();
        }
    }

    /** Gives best effort up where others need the memory, and now and then the spares that a burst has left behind. */
    void tidy() {
        lock.lock();
        try {
            while (size > 1 && waitingWeight > Budget.share(false) && !Objects.requireNonNull(oldest).promised) {
                drop(unlink(null, oldest));
            }
            if (++tidyings % TIDYINGS_PER_TRIM == 0) {
                freeSpares(unusedSpares);
                unusedSpares = spareCount;
            }
        } finally {
            lock.unlock();
        }
    }

    void close() {
        lock.lock();
        try {
            closed = true;
            firstDiscarded = firstUnfinished();
            while (oldest != null) {
                dismiss(unlink(null, oldest));
            }
            freeSpares(spareCount);
            filled.signalAll();
            finished.signalAll();
        } finally {
            lock.unlock();
        }
    }

    private boolean holdsBack(boolean promised) {
        return overflow == Overflow.BLOCK || (promised && overflow == Overflow.AUTOMATIC);
    }

    private boolean hasRoom(long bytes, boolean holdsBack, boolean counted) {
        return oldest == null
                || ((size < capacity || !counted || (!holdsBack && System.nanoTime() - oldest.arrival < graceNanos))
                        && bytes <= byteCapacity - waitingBytes
                        && waitingWeight + bytes <= Budget.share(holdsBack));
    }

    private boolean makeRoom(Entry<T> entry, boolean counted) {
        if (latestOnly) {
            dropEarlierOf(entry.feed.account);
        }
        while (!hasRoom(entry.size, entry.promised, counted)) {
            // A message of a publisher that waits for room must not pay for one of a publisher that does not.
            if (entry.promised || overflow == Overflow.DROP_NEWEST || Objects.requireNonNull(oldest).promised) {
                return false;
            }
            drop(unlink(null, oldest));
        }
        return true;
    }

    private void dropEarlierOf(Account publisher) {
        for (Entry<T> before = null, entry = oldest; entry != null; before = entry, entry = entry.next) {
            if (entry.feed.account.equals(publisher)) {
                drop(unlink(before, entry));
                return;
            }
        }
    }

    private Entry<T> fill(Feed<T> feed, Cursor message) {
        if (spare == null) {
            spare = new Entry<>(feed);
            spareCount++;
        }
        Entry<T> entry = spare;
        MemorySegment payload = message.payload();
        entry.lent = size == 0 && overflow != Overflow.AUTOMATIC ? message.lend() : null;
        entry.set(
                message.clock,
                message.timeMicros,
                message.filterId,
                message.type,
                false,
                entry.lent != null ? payload : entry.buffer.copyOf(payload));
        entry.feed = feed;
        entry.arrival = System.nanoTime();
        takeSpare(entry);
        long growth = entry.buffer.capacity() + ENTRY_BYTES - entry.weight;
        if (growth != 0) {
            entry.weight += growth;
            Budget.count(growth, workers);
        }
        return entry;
    }

    private boolean admit(Entry<T> entry) {
        Account account = entry.feed.account;
        synchronized (account) {
            boolean admitted = account.admit(entry.clock);
            account.queued += admitted ? 1 : 0;
            return admitted;
        }
    }

    private void append(Entry<T> entry) {
        entry.number = ++added;
        entry.feed.account.lastQueued = entry.number;
        entry.next = null;
        if (newest == null) {
            oldest = entry;
        } else {
            newest.next = entry;
        }
        link(entry);
    }

    private void link(Entry<T> entry) {
        newest = entry.next == null ? entry : newest;
        waitingBytes += entry.size;
        waitingWeight += entry.weight;
        size++;
        onMessage.run();
        filled.signal();
    }

    private Entry<T> unlink(@Nullable Entry<T> before, Entry<T> entry) {
        if (before == null) {
            oldest = entry.next;
        } else {
            before.next = entry.next;
        }
        newest = entry.next == null ? before : newest;
        waitingBytes -= entry.size;
        waitingWeight -= entry.weight;
        size--;
        return entry;
    }

    private void drop(Entry<T> entry) {
        entry.feed.account.countDrops(1);
        dismiss(entry);
    }

    private void dismiss(Entry<T> entry) {
        entry.feed.account.queued--;
        retire(entry);
    }

    private void retire(Entry<T> entry) {
        Cursor.Lent lent = entry.lent;
        entry.lent = null;
        if (!closed && waitingWeight + spareWeight + entry.weight <= Budget.share(entry.promised)) {
            entry.next = spare;
            spare = entry;
            spareCount++;
            spareWeight += entry.weight;
        } else {
            Budget.count(-entry.weight, workers);
        }
        finished.signalAll();
        if (lent != null) {
            lent.giveBack();
        }
    }

    private void takeSpare(Entry<T> entry) {
        spare = entry.next;
        spareCount--;
        unusedSpares = Math.min(unusedSpares, spareCount);
        spareWeight -= entry.weight;
    }

    private void freeSpares(int count) {
        for (int i = 0; i < count && spare != null; i++) {
            Budget.count(-spare.weight, workers);
            takeSpare(spare);
        }
    }

    private boolean isFinished(long number) {
        return number == 0 || (inHand != number && number < firstUnfinished());
    }

    private long firstUnfinished() {
        return oldest != null ? Math.min(oldest.number, firstDiscarded) : firstDiscarded;
    }

    /** Returns the time left, which is none after an interrupt. */
    @SuppressWarnings("WaitNotInLoop") // The callers loop.
    private static long await(Condition condition, long nanos) {
        try {
            return condition.awaitNanos(nanos);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            return 0;
        }
    }
}
