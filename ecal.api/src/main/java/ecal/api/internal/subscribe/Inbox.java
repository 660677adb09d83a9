package ecal.api.internal.subscribe;

import ecal.api.config.Overflow;
import ecal.api.config.SubscriberOptions;
import ecal.api.spi.ReceiveBuffer;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;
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
    private final Deque<Entry<T>> waiting = new ArrayDeque<>();
    private final Deque<Entry<T>> spare = new ArrayDeque<>();
    private long waitingBytes;
    private long spareBytes;
    private long added;

    /** The number of the message that the program is handling, or 0. */
    private long inHand;

    private volatile int size;
    private boolean nudged;
    private boolean closed;

    /** One message. Entries and their memory are reused. */
    static final class Entry<T> {
        final ReceiveBuffer buffer = new ReceiveBuffer();
        FeedSink<T> sink;
        Binding<T> binding;
        long number;
        long clock;
        long timeMicros;
        long filterId;

        Entry(FeedSink<T> sink) {
            this.sink = sink;
            binding = sink.feed().binding();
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
     * Copies a message in, and counts what that displaces.
     *
     * @param evenIfFull for a caller that has waited for room, which another publisher may have taken since
     */
    void add(FeedSink<T> sink, long clock, long timeMicros, long filterId, MemorySegment payload, boolean evenIfFull) {
        lock.lock();
        try {
            if (closed || !(evenIfFull || makeRoom(sink.feed(), payload.byteSize()))) {
                return;
            }
            Entry<T> entry = spare.isEmpty() ? new Entry<>(sink) : spare.pop();
            spareBytes -= entry.buffer.capacity();
            entry.buffer.copyOf(payload);
            entry.sink = sink;
            entry.binding = sink.feed().binding();
            entry.clock = clock;
            entry.timeMicros = timeMicros;
            entry.filterId = filterId;
            waiting.add(entry);
            waitingBytes += payload.byteSize();
            entry.number = ++added;
            sink.feed().lastQueued = added;
            size = waiting.size();
            filled.signal();
        } finally {
            lock.unlock();
        }
    }

    /** Removes the oldest message, which the caller must hand to {@link #recycle} before it takes another. */
    @Nullable
    Entry<T> take() {
        lock.lock();
        try {
            if (waiting.isEmpty()) {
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

    void recycle(Entry<T> entry) {
        lock.lock();
        try {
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
            if (waiting.isEmpty() && !closed && !nudged) {
                await(filled, timeoutNanos);
            }
            nudged = false;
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
            while (!isFinished(goal) && left > 0) {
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
            waiting.clear();
            spare.clear();
            size = 0;
            filled.signalAll();
            finished.signalAll();
            emptied.signalAll();
        } finally {
            lock.unlock();
        }
    }

    private boolean isFinished(long number) {
        return closed || (inHand != number && (waiting.isEmpty() || waiting.getFirst().number > number)) || number == 0;
    }

    private Entry<T> removeOldest() {
        Entry<T> entry = waiting.removeFirst();
        waitingBytes -= entry.buffer.payload().byteSize();
        size = waiting.size();
        return entry;
    }

    private void retire(Entry<T> entry) {
        if (!closed && spare.size() < SPARE_ENTRIES && (spareBytes <= SPARE_BYTES || spare.size() < 2)) {
            spare.push(entry);
            spareBytes += entry.buffer.capacity();
        }
        finished.signalAll();
    }

    private boolean hasRoom(long bytes) {
        return waiting.isEmpty() || (waiting.size() < capacity && bytes <= byteCapacity - waitingBytes);
    }

    private boolean makeRoom(Feed<T> feed, long bytes) {
        while (!hasRoom(bytes)) {
            // A message of a publisher that waits for room must not pay for one of a publisher that does not.
            if (feed.overflow() != Overflow.DROP_OLDEST
                    || waiting.getFirst().sink.feed().overflow() == Overflow.BLOCK) {
                feed.countDrops(1);
                return false;
            }
            Entry<T> oldest = removeOldest();
            oldest.sink.feed().countDrops(1);
            retire(oldest);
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
