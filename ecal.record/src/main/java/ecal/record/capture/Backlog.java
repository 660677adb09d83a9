package ecal.record.capture;

import ecal.api.pubsub.Sample;
import ecal.record.model.Filter;
import ecal.record.model.Timeline;
import ecal.record.model.Track;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The bounded queue between the callbacks and the one thread that takes their messages. It also gives them their receive
 * times. Thread-safe.
 *
 * <p>Promised messages fill up to half of it, so that a publisher which waits costs the others nothing. The last eighth is
 * theirs alone, so that the others cannot keep them waiting.
 */
public final class Backlog {
    private static final int MAX_SPARE = 8;
    /** A queue that holds older messages is falling behind. */
    private static final long BEHIND_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** What became of a message. */
    enum Outcome {
        QUEUED,
        NOT_SELECTED,
        NO_ROOM
    }

    /** What a message may ask for. */
    enum Claim {
        BEST_EFFORT,
        /** The room of promised messages, without waiting. */
        LATCHED,
        PROMISED
    }

    private final ReceiveClock clock;
    private final Filter filter;
    private final long limit;
    private final Deque<Block> full = new ArrayDeque<>();
    private final Deque<Block> spare = new ArrayDeque<>();
    private @Nullable Block open;
    /** The capacity of all blocks but the spare ones. */
    private long used;

    /** How much of that was not taken for best effort. */
    private long reserved;

    private boolean heapIsFull;
    private boolean ended;

    Backlog(ReceiveClock clock, Filter filter, long limit) {
        this.clock = clock;
        this.filter = filter;
        this.limit = limit;
    }

    /** The receive time that a message would get. */
    public synchronized long now() {
        return clock.now();
    }

    /** The clock's steps since the last call. */
    public synchronized List<Timeline.Step> takeSteps() {
        return clock.takeSteps();
    }

    Outcome offer(Track track, Sample<?> sample, MemorySegment payload, Claim claim) {
        int capacity = Block.capacityFor(payload.byteSize());
        if (capacity == Block.SHARED_BYTES) {
            return offerSmall(track, sample, payload, claim);
        }
        // Other topics go on while a large payload is copied.
        Block own = obtain(capacity, claim);
        while (own == null && awaitRoom(capacity, claim)) {
            own = obtain(capacity, claim);
        }
        if (own == null) {
            return refusal();
        }
        Outcome outcome = Outcome.NO_ROOM;
        try {
            own.fill(payload);
            outcome = addLarge(own, track, sample, (int) payload.byteSize());
            return outcome;
        } finally {
            if (outcome != Outcome.QUEUED) {
                giveBack(own);
            }
        }
    }

    /** Waits for a full block, unless none will come. */
    public synchronized void await(long timeoutNanos) throws InterruptedException {
        long deadline = System.nanoTime() + timeoutNanos;
        for (long left = timeoutNanos; full.isEmpty() && !ended && left > 0; left = deadline - System.nanoTime()) {
            TimeUnit.NANOSECONDS.timedWait(this, left);
        }
    }

    /** Takes the oldest full block, if there is one. */
    public synchronized @Nullable Block poll() {
        return full.poll();
    }

    /** Lets the messages that wait for their block to fill be taken. */
    public synchronized void seal() {
        if (open != null && !open.isEmpty()) {
            enqueue(open);
            open = null;
        }
    }

    /** The same, unless full blocks wait: a taker that is behind would only waste room that way. */
    public synchronized void sealIfAlone() {
        if (full.isEmpty()) {
            seal();
        }
    }

    /** Takes back a block that was taken. */
    public synchronized void giveBack(Block block) {
        release(block.capacity(), block.isReserved);
        block.clear();
        spare.addFirst(block);
        trimSpare();
    }

    /** Whether the taker has time for more than the least work. */
    public synchronized boolean hasTime() {
        return full.isEmpty() || (used < limit / 4 && System.nanoTime() - full.element().queuedAt < BEHIND_NANOS);
    }

    /** Refuses all further messages. */
    synchronized void end() {
        seal();
        open = null;
        ended = true;
        trimSpare();
        notifyAll();
    }

    /** Whether all is taken, and nothing more will come. */
    public synchronized boolean isDone() {
        return ended && full.isEmpty();
    }

    private synchronized Outcome offerSmall(Track track, Sample<?> sample, MemorySegment payload, Claim claim) {
        while (open == null || !open.fits(payload.byteSize())) {
            seal();
            open = obtain(Block.SHARED_BYTES, claim);
            if (open == null && !awaitRoom(Block.SHARED_BYTES, claim)) {
                return refusal();
            }
        }
        long time = now();
        if (!filter.admits(time)) {
            return Outcome.NOT_SELECTED;
        }
        open.fill(payload);
        open.add(track, time, sample, (int) payload.byteSize());
        return Outcome.QUEUED;
    }

    private synchronized Outcome addLarge(Block own, Track track, Sample<?> sample, int size) {
        long time = now();
        if (ended || !filter.admits(time)) {
            return ended ? Outcome.NO_ROOM : Outcome.NOT_SELECTED;
        }
        own.add(track, time, sample, size);
        // An open block would hold earlier messages, and then later ones.
        seal();
        enqueue(own);
        return Outcome.QUEUED;
    }

    private void enqueue(Block block) {
        block.queuedAt = System.nanoTime();
        full.add(block);
        notifyAll();
    }

    private synchronized Outcome refusal() {
        return filter.admits(now()) ? Outcome.NO_ROOM : Outcome.NOT_SELECTED;
    }

    private boolean hasRoom(int capacity, Claim claim) {
        return claim == Claim.BEST_EFFORT
                ? used <= Block.SHARED_BYTES || used + capacity <= limit - limit / 8
                : reserved <= Block.SHARED_BYTES || reserved + capacity <= limit / 8 || used + capacity <= limit / 2;
    }

    /** Returns whether to try again. If it was the heap that had no room, only a queue that shrinks can help. */
    @SuppressWarnings("WaitNotInLoop") // The callers loop.
    private synchronized boolean awaitRoom(int capacity, Claim claim) {
        if (claim != Claim.PROMISED || ended) {
            return false;
        }
        if (hasRoom(capacity, claim) && !heapIsFull) {
            return true;
        }
        boolean mayShrink = used > Block.SHARED_BYTES;
        try {
            if (mayShrink) {
                wait();
            }
        } catch (InterruptedException _) { // The message was promised, so only the end refuses it.
        }
        return mayShrink;
    }

    private @Nullable Block obtain(int capacity, Claim claim) {
        boolean isReserved = claim != Claim.BEST_EFFORT;
        Block block;
        synchronized (this) {
            if (ended || !hasRoom(capacity, claim)) {
                return null;
            }
            block = takeSpare(capacity);
            int taken = block == null ? capacity : block.capacity();
            used += taken;
            reserved += isReserved ? taken : 0;
            heapIsFull = false;
            trimSpare();
        }
        try {
            block = block == null ? Block.of(capacity) : block;
            block.isReserved = isReserved;
            return block;
        } catch (OutOfMemoryError _) {
            synchronized (this) {
                heapIsFull = true;
                spare.clear();
                release(capacity, isReserved);
            }
            return null;
        }
    }

    private @Nullable Block takeSpare(int capacity) {
        for (Iterator<Block> blocks = spare.iterator(); blocks.hasNext(); ) {
            Block block = blocks.next();
            if (block.capacity() >= capacity
                    && block.capacity() - capacity <= (capacity == Block.SHARED_BYTES ? 0 : capacity / 4)) {
                blocks.remove();
                return block;
            }
        }
        return null;
    }

    private void release(int capacity, boolean isReserved) {
        used -= capacity;
        reserved -= isReserved ? capacity : 0;
        notifyAll();
    }

    private void trimSpare() {
        long room = ended ? 0 : limit - used;
        int kept = 0;
        for (Iterator<Block> blocks = spare.iterator(); blocks.hasNext(); ) {
            room -= blocks.next().capacity();
            if (room < 0 || ++kept > MAX_SPARE) {
                blocks.remove();
            }
        }
    }
}
