package ecal.shm.ring;

import ecal.shm.posix.Futex;
import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One subscriber's place in a ring, as the publisher sees it. */
final class Seat {
    /** How long messages are held for a subscriber that is no longer connected. */
    private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(3);

    final int index;

    /** The address of its process's {@link Lifeline}, and a value of that which has shown life. For the sender. */
    final long lifeline;

    long alive = -1;

    /** Whether the subscriber has taken the seat, and has neither departed nor gone. */
    volatile boolean served;

    /** Whether it skips to the newest message, so that no other is kept or waited for. */
    volatile boolean latestOnly;

    // As of the last look. Guarded by the Blocks.
    long pin = Long.MAX_VALUE;
    long cursor;
    private long lent;

    /** The block with its history, until it has read that. Guarded by the Blocks. */
    @Nullable
    Block history;

    /** The last block that was promised to the subscriber, once it has departed. Guarded by the Blocks. */
    long lastOwed = Long.MAX_VALUE;

    /** The first and the latest of the revoked blocks that are kept for it. Guarded by the Blocks. */
    long firstKept;

    @Nullable
    Block lastKept;

    /** The cursor that the subscriber failed to reach in time. It is not waited for until it has. */
    long overdue;

    private final RingFile ring;
    private final MemorySegment words;
    private final WakeFile wakeFile;
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile long graceEnd;
    private volatile boolean started;
    private volatile boolean attached;
    private volatile boolean departed;
    private volatile boolean gone;
    private volatile long finalCursor;

    Seat(RingFile ring, int index, long pairing, WakeFile wakeFile) {
        this.ring = ring;
        this.index = index;
        this.wakeFile = wakeFile;
        lifeline = wakeFile.lifelineAddress();
        words = ring.control.asSlice(Layout.seat(index), Layout.SEAT_SIZE).fill((byte) 0);

        Words.set(words, Layout.WAKE_ID, wakeFile.id());
        Words.setVolatile(words, Layout.PAIRING, pairing);
    }

    /** Says where the subscriber's messages start. */
    void start(long firstBlock, long firstSequence) {
        pin = firstBlock;
        cursor = firstSequence;
        Words.set(words, Layout.HISTORY, history == null ? 0 : history.location());
        Words.set(words, Layout.CURSOR, firstSequence);
        Words.set(words, Layout.PIN, firstBlock);
        Words.setVolatile(words, Layout.START, firstBlock);
        started = true;
        wakeIfAsleep();
    }

    boolean hasStarted() {
        return started;
    }

    /** Reads what the subscriber has written. It notes a lent block before it moves its pin, so the pin is read first. */
    void look() {
        lookAtState();
        if (started) {
            pin = Words.getVolatile(words, Layout.PIN);
            lent = Words.getVolatile(words, Layout.LENT);
            cursor = liveCursor();
        }
    }

    boolean hasReadHistory() {
        return started && Words.getVolatile(words, Layout.HISTORY) == 0;
    }

    void lookAtState() {
        long state = Words.getVolatile(words, Layout.STATE);
        if (state == Layout.LEFT) {
            attached = true;
            lose();
        } else if (state != 0 && !attached) {
            admit(state == Layout.LATEST_ONLY);
        }
    }

    /** The words of a seat that was vacated may already be another subscriber's. */
    long liveCursor() {
        long live = Words.getVolatile(words, Layout.CURSOR);
        return finalCursor == 0 ? live : finalCursor;
    }

    /** Whether the subscriber has ever taken the seat, and so may be reading. */
    boolean isAttached() {
        return attached;
    }

    /** Whether the subscriber has left or died. */
    boolean isGone() {
        return gone;
    }

    boolean hasDeparted() {
        return departed;
    }

    /** Whether its unread messages are worth memory. Time decides no more than that: a pin holds however long. */
    boolean isExpected() {
        return served || (!gone && departed && System.nanoTime() - graceEnd < 0);
    }

    /** Whether a block must stay readable for the subscriber even if it is revoked. */
    boolean isOwed(Block block) {
        return block.reliable && !latestOnly && !gone && pin <= block.number && block.number <= lastOwed;
    }

    /** Whether the subscriber may still read a revoked block. */
    boolean holds(Block block) {
        return pin == block.number
                || lent == block.number
                || (lastKept != null && block.reliable && firstKept <= block.number && block.number <= lastKept.number);
    }

    /** Appends a block to those that the subscriber finds below the floor. */
    void keep(Block block) {
        if (lastKept == null) {
            firstKept = block.number;
            Words.set(words, Layout.FIRST_KEPT, block.location());
        } else {
            Words.set(lastKept.memory, lastKept.offset + Layout.NEXT_KEPT, block.location());
        }
        lastKept = block;
        Words.setVolatile(words, Layout.LAST_KEPT, block.number);
    }

    /** Discovery has lost the subscriber. It may only be stopped, in the middle of a message, so its pin stays. */
    synchronized void depart(long newestBlock) {
        if (!departed) {
            lastOwed = newestBlock;
            graceEnd = System.nanoTime() + GRACE_NANOS;
            departed = true;
            served = false;
        }
    }

    /** Asks the kernel whether the subscriber lives. */
    void checkLife() {
        if (attached && !ring.file.isByteLocked(index)) {
            lose();
        }
    }

    /** The same without a system call, if the subscriber's process has a lifeline. That breaks before its locks end. */
    void checkLifeline() {
        long word = wakeFile.lifeline();
        if (word == 0) {
            checkLife();
        } else if ((word & Lifeline.BROKEN) != 0) {
            lose();
        } else {
            alive = word;
        }
    }

    /** Whether the subscriber will provably never touch the ring again. One that comes later finds no pairing. */
    boolean tryVacate() {
        if (!departed) {
            return false;
        }
        Words.setVolatile(words, Layout.PAIRING, 0);
        if (ring.file.isByteLocked(index)) {
            return false;
        }
        lose();
        finalCursor = Math.max(1, liveCursor());
        return true;
    }

    /** Sleeps until the cursor reaches a goal; may return early. */
    void awaitCursor(long goal, long timeoutNanos) {
        Words.setVolatile(words, Layout.WAKE_AT, goal);
        if (liveCursor() < goal) {
            Futex.await(words.address() + Layout.WAKE_AT, (int) goal, timeoutNanos);
        }
        Words.setVolatile(words, Layout.WAKE_AT, 0);
    }

    void wakeIfAsleep() {
        if (Words.getVolatile(words, Layout.ASLEEP) != 0) {
            // Cleared first, so that the subscriber's next request cannot be lost.
            Words.setVolatile(words, Layout.ASLEEP, 0);
            if (finalCursor == 0) {
                wake();
            } else {
                // Vacated since the sender listed the seats, so the request may be a successor's, for the next message.
                Words.setVolatile(words, Layout.ASLEEP, 1);
            }
        }
    }

    private void wake() {
        try {
            wakeFile.ring(Words.getVolatile(words, Layout.WAKE_BIT));
        } catch (InternalError _) {
            // Its wake file was cut short, whose owner then looks at every ring.
        }
    }

    void close() {
        if (!closed.getAndSet(true)) {
            wakeFile.close();
        }
    }

    private synchronized void admit(boolean wantsLatestOnly) {
        latestOnly = wantsLatestOnly;
        attached = true;
        served = !departed && !gone;
    }

    private synchronized void lose() {
        gone = true;
        served = false;
    }
}
