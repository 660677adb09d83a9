package ecal.record.capture;

import ecal.api.pubsub.Sample;
import ecal.record.model.Contents;
import ecal.record.model.Filter;
import ecal.record.model.Track;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The bounded queue between the callbacks, which never wait for room, and the one thread that takes their messages. It also
 * gives them their receive times, which therefore never go back. Thread-safe.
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

    private final LongSupplier clock;
    private final Filter filter;
    private final long limit;
    private final Deque<Block> full = new ArrayDeque<>();
    private final Deque<Block> spare = new ArrayDeque<>();
    private @Nullable Block open;
    /** The capacity of all blocks but the spare ones. */
    private long used;

    private long lastTime;
    /** The sum of the clock's steps back. */
    private long shift;

    private boolean ended;

    /** The clock gives {@link Nanos}. */
    Backlog(LongSupplier clock, Filter filter, long limit) {
        this.clock = clock;
        this.filter = filter;
        this.limit = limit;
    }

    /** The receive time that a message would get. */
    public synchronized long now() {
        long time = Contents.sum(Math.max(0, clock.getAsLong()), shift);
        shift += Math.max(0, lastTime - time);
        lastTime = Math.max(lastTime, time);
        return lastTime;
    }

    Outcome offer(Track track, Sample<?> sample, MemorySegment payload) {
        int capacity = Block.capacityFor(payload.byteSize());
        if (capacity == Block.SHARED_BYTES) {
            return offerSmall(track, sample, payload);
        }
        // Other topics go on while a large payload is copied.
        Block own = obtain(capacity);
        if (own == null) {
            return Outcome.NO_ROOM;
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
        if (open != null) {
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
        used -= block.capacity();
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
        ended = true;
        trimSpare();
        notifyAll();
    }

    /** Whether all is taken, and nothing more will come. */
    public synchronized boolean isDone() {
        return ended && full.isEmpty();
    }

    private synchronized Outcome offerSmall(Track track, Sample<?> sample, MemorySegment payload) {
        long time = now();
        if (!filter.admits(time)) {
            return Outcome.NOT_SELECTED;
        }
        if (open == null || !open.fits(payload.byteSize())) {
            seal();
            open = obtain(Block.SHARED_BYTES);
            if (open == null) {
                return Outcome.NO_ROOM;
            }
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

    private @Nullable Block obtain(int capacity) {
        synchronized (this) {
            if (ended || (used > Block.SHARED_BYTES && used + capacity > limit)) {
                return null;
            }
            for (Iterator<Block> blocks = spare.iterator(); blocks.hasNext(); ) {
                Block block = blocks.next();
                if (block.capacity() >= capacity
                        && block.capacity() - capacity <= (capacity == Block.SHARED_BYTES ? 0 : capacity / 4)) {
                    blocks.remove();
                    used += block.capacity();
                    return block;
                }
            }
            used += capacity;
            trimSpare();
        }
        try {
            return Block.of(capacity);
        } catch (OutOfMemoryError _) {
            synchronized (this) {
                used -= capacity;
            }
            return null;
        }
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
