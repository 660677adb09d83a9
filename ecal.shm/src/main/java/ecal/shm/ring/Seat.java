package ecal.shm.ring;

import ecal.shm.posix.Futex;
import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One subscriber's place in a ring, as the publisher sees it. */
final class Seat {
    /** How long messages are held for a subscriber that is not yet, or no longer, connected. */
    private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(3);

    final int index;

    // As of the last look. Guarded by the Blocks.
    long pin;
    long cursor;

    /** The last block that was promised to the subscriber, once it has departed. Guarded by the Blocks. */
    long lastOwed = Long.MAX_VALUE;

    /** The first and the latest of the revoked blocks that are kept for it. Guarded by the Blocks. */
    long firstKept;

    @Nullable
    Block lastKept;

    /** The last message that the subscriber failed to acknowledge. It is not waited for until it has passed that. */
    long overdue;

    private final RingFile ring;
    private final MemorySegment words;
    private final WakeFile wakeFile;
    private volatile long graceEnd = System.nanoTime() + GRACE_NANOS;
    private volatile boolean attached;
    private volatile boolean departed;
    private volatile boolean gone;
    private volatile long finalCursor;

    Seat(RingFile ring, int index, long pairing, WakeFile wakeFile, long firstBlock, long firstClock) {
        this.ring = ring;
        this.index = index;
        this.wakeFile = wakeFile;
        pin = firstBlock;
        cursor = firstClock;
        words = ring.control.asSlice(Layout.seat(index), Layout.SEAT_SIZE).fill((byte) 0);
        Words.set(words, Layout.FIRST_CLOCK, firstClock);
        Words.set(words, Layout.CURSOR, firstClock);
        Words.set(words, Layout.PIN, firstBlock);
        Words.set(words, Layout.WAKE_ID, wakeFile.id());
        Words.setVolatile(words, Layout.PAIRING, pairing);
    }

    /** Reads what the subscriber has written. */
    void look() {
        lookAtState();
        pin = Words.getVolatile(words, Layout.PIN);
        cursor = liveCursor();
    }

    void lookAtState() {
        long state = Words.getVolatile(words, Layout.STATE);
        if (state != 0 && !attached) {
            attached = true;
        }
        if (state == Layout.LEFT) {
            gone = true;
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

    /** Whether the publisher may wait for this subscriber. */
    boolean isServed() {
        return attached && !departed && !gone;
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
        return isServed() || (!gone && System.nanoTime() - graceEnd < 0);
    }

    /** Whether a block must stay readable for the subscriber even if it is revoked. */
    boolean isOwed(Block block) {
        return block.reliable && attached && !gone && pin <= block.number && block.number <= lastOwed;
    }

    /** Whether the subscriber may still read a revoked block. */
    boolean holds(Block block) {
        return (attached && pin == block.number)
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
    void depart(long newestBlock) {
        if (!departed) {
            lastOwed = newestBlock;
            graceEnd = System.nanoTime() + GRACE_NANOS;
            departed = true;
        }
    }

    /** Asks the kernel whether the subscriber lives. */
    void checkLife() {
        if (attached && !ring.file.isByteLocked(index)) {
            gone = true;
        }
    }

    /** Whether the subscriber will provably never touch the ring again. One that comes later finds no pairing. */
    boolean tryVacate() {
        if (!departed && !gone) {
            return false;
        }
        Words.setVolatile(words, Layout.PAIRING, 0);
        if (ring.file.isByteLocked(index)) {
            return false;
        }
        gone = true;
        finalCursor = liveCursor();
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

    void wake() {
        try {
            wakeFile.ring(Words.getVolatile(words, Layout.WAKE_BIT));
        } catch (IllegalStateException | InternalError _) {
            // Vacated just now, or its wake file was cut short, whose owner then looks at every ring.
        }
    }

    void close() {
        wakeFile.close();
    }
}
