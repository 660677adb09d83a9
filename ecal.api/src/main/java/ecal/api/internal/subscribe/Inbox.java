package ecal.api.internal.subscribe;

import ecal.api.config.Overflow;
import ecal.api.config.SubscriberOptions;
import ecal.api.spi.Incoming;
import ecal.api.spi.ReceiveBuffer;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A subscriber's queue of copied messages, bounded in count and bytes. Thread-safe. */
final class Inbox<T> {
    private static final int SPARE_ENTRIES = 1024;
    /** Spare memory beyond one message's worth. */
    private static final long SPARE_BYTES = 4 << 20;

    private final int capacity;
    private final long byteCapacity;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition filled = lock.newCondition();
    private final Condition emptied = lock.newCondition();
    private final Condition finished = lock.newCondition();

    // The entries link themselves, so that no message is lost to a collection that finds no memory to grow.
    private @Nullable Entry<T> oldest;
    private @Nullable Entry<T> newest;
    private @Nullable Entry<T> spare;
    private int spareCount;

    /** So many spares have lain unused since the last {@link #trim()}. */
    private int unusedSpares;

    private long waitingBytes;
    private long spareBytes;
    private long added;

    /** The number of the message that the program is handling, or 0. */
    private long inHand;

    private volatile int size;

    /** The first of the messages that closing has thrown away. */
    private long firstDiscarded = Long.MAX_VALUE;

    private boolean nudged;
    private boolean closed;

    /** One message. Entries and their memory are reused. */
    static final class Entry<T> extends Incoming {
        final ReceiveBuffer buffer = new ReceiveBuffer();
        FeedSink<T> sink;
        TypeCheck<T> typeCheck;
        long number;
        boolean holdsBack;

        @Nullable
        Entry<T> next;

        Entry(FeedSink<T> sink) {
            this.sink = sink;
            typeCheck = sink.feed().typeCheck();
        }
    }

    Inbox(SubscriberOptions options) {
        capacity = options.queueMessages();
        byteCapacity = options.queueBytes();
    }

    int size() {
        return size;
    }

    /**
     * Copies a message in, unless it is a duplicate, and counts what that displaces. If this throws, the message has not
     * been seen. Under the one lock, two layers cannot swap their messages between the check and the queue.
     *
     * @param hasWaited for a caller that has waited for room, which another publisher may have taken since
     */
    void add(FeedSink<T> sink, Incoming message, boolean hasWaited) {
        Feed<T> feed = sink.feed();
        Overflow overflow = feed.overflow(message.isPromised());
        lock.lock();
        try {
            if (closed) {
                return;
            }
            Entry<T> entry = takeSpare(sink);
            MemorySegment copy = entry.buffer.copyOf(message.payload());
            entry.set(message.clock(), message.timeMicros(), message.filterId(), message.isPromised(), copy);
            entry.holdsBack = overflow == Overflow.BLOCK;
            if (!message.isIntact() || !feed.clocks().admit(message.clock())) {
                retire(entry);
            } else if ((hasWaited && entry.holdsBack) || makeRoom(overflow, copy.byteSize())) {
                append(sink, entry);
            } else {
                feed.account().countDrops(1);
                retire(entry);
            }
        } finally {
            lock.unlock();
        }
    }

    /** What becomes of a message that is to bypass the queue. */
    enum Bypass {
        ADMITTED,
        DUPLICATE,
        WOULD_OVERTAKE
    }

    Bypass bypass(ClockTracker clocks, long clock) {
        lock.lock();
        try {
            if (size > 0) {
                return Bypass.WOULD_OVERTAKE;
            }
            return clocks.admit(clock) ? Bypass.ADMITTED : Bypass.DUPLICATE;
        } finally {
            lock.unlock();
        }
    }

    /** Removes the oldest message, which the caller must hand to {@link #recycle} before it takes another. */
    @Nullable
    Entry<T> take() {
        lock.lock();
        try {
            if (size == 0) {
                return null;
            }
            Entry<T> entry = removeOldest();
            inHand = entry.number;
            emptied.signalAll();
            return entry;
        } finally {
            lock.unlock();
        }
    }

    /** A message that closing has kept from the program does not count as handled. */
    void recycle(Entry<T> entry, boolean discarded) {
        lock.lock();
        try {
            if (discarded) {
                firstDiscarded = Math.min(firstDiscarded, entry.number);
            }
            inHand = 0;
            retire(entry);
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

    /** Lets go of the spares that a burst has left behind. */
    void trim() {
        lock.lock();
        try {
            int kept = Math.max(spareCount - unusedSpares, 1);
            spareCount = 0;
            spareBytes = 0;
            for (Entry<T> entry = spare; entry != null; entry = entry.next) {
                spareBytes += entry.buffer.capacity();
                if (++spareCount == kept) {
                    entry.next = null;
                }
            }
            unusedSpares = spareCount;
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

    boolean awaitRoom(long bytes, long timeoutNanos) {
        lock.lock();
        try {
            long left = timeoutNanos;
            while (!hasRoom(bytes) && left > 0) {
                left = await(emptied, left);
            }
            return hasRoom(bytes);
        } finally {
            lock.unlock();
        }
    }

    /** Waits until the latest message of one publisher was handled or dropped. */
    boolean awaitFinished(Feed<T> feed, long timeoutNanos) {
        lock.lock();
        try {
            long goal = feed.lastQueued;
            long left = timeoutNanos;
            while (!isFinished(goal) && goal < firstDiscarded && left > 0) {
                left = await(finished, left);
            }
            return isFinished(goal);
        } finally {
            lock.unlock();
        }
    }

    void close() {
        lock.lock();
        try {
            closed = true;
            firstDiscarded = firstUnfinished();
            oldest = null;
            newest = null;
            spare = null;
            size = 0;
            filled.signalAll();
            finished.signalAll();
            emptied.signalAll();
        } finally {
            lock.unlock();
        }
    }

    private boolean isFinished(long number) {
        return number == 0 || (inHand != number && number < firstUnfinished());
    }

    private long firstUnfinished() {
        return oldest != null ? Math.min(oldest.number, firstDiscarded) : firstDiscarded;
    }

    private Entry<T> takeSpare(FeedSink<T> sink) {
        Entry<T> entry = spare;
        if (entry == null) {
            return new Entry<>(sink);
        }
        spare = entry.next;
        spareCount--;
        unusedSpares = Math.min(unusedSpares, spareCount);
        spareBytes -= entry.buffer.capacity();
        return entry;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Only under the lock.
    private void append(FeedSink<T> sink, Entry<T> entry) {
        entry.sink = sink;
        entry.typeCheck = sink.feed().typeCheck();
        entry.number = ++added;
        entry.next = null;
        sink.feed().lastQueued = added;
        if (newest == null) {
            oldest = entry;
        } else {
            newest.next = entry;
        }
        newest = entry;
        waitingBytes += entry.payload().byteSize();
        size++;
        filled.signal();
    }

    @SuppressWarnings("NonAtomicVolatileUpdate")
    private Entry<T> removeOldest() {
        Entry<T> entry = Objects.requireNonNull(oldest);
        oldest = entry.next;
        newest = oldest == null ? null : newest;
        waitingBytes -= entry.payload().byteSize();
        size--;
        return entry;
    }

    private void retire(Entry<T> entry) {
        if (!closed && spareCount < SPARE_ENTRIES && (spareBytes <= SPARE_BYTES || spareCount < 2)) {
            entry.next = spare;
            spare = entry;
            spareCount++;
            spareBytes += entry.buffer.capacity();
        }
        finished.signalAll();
    }

    private boolean hasRoom(long bytes) {
        return size == 0 || (size < capacity && bytes <= byteCapacity - waitingBytes);
    }

    private boolean makeRoom(Overflow overflow, long bytes) {
        while (!hasRoom(bytes)) {
            // A message of a publisher that waits for room must not pay for one of a publisher that does not.
            if (overflow != Overflow.DROP_OLDEST || Objects.requireNonNull(oldest).holdsBack) {
                return false;
            }
            Entry<T> displaced = removeOldest();
            displaced.sink.feed().account().countDrops(1);
            retire(displaced);
        }
        return true;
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
