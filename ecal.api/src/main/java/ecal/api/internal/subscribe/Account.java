package ecal.api.internal.subscribe;

import ecal.api.spi.Cursor;
import ecal.api.spi.MessageHeader;
import java.util.BitSet;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * How far a subscriber has come with one publisher: removes duplicates, keeps the order, and counts the gaps. It outlasts
 * their connections. Thread-safe.
 */
final class Account {
    private static final int WINDOW = 1024;
    private static final long UNKNOWN = -1;

    /** The last clock that was admitted. The reader of a steady cursor, which nobody can race, raises it without the lock. */
    long highest = UNKNOWN;

    /** How many of the publisher's messages wait in the {@link Inbox}. They must not be overtaken. */
    volatile int queued;

    /** The number that the inbox gave the latest of them. Guarded by its lock. */
    long lastQueued;

    /** Whether the publisher announces that it waits for slow subscribers. */
    volatile boolean reliable;
    /** How many messages it keeps for late subscribers. */
    volatile int history;

    /** Stands on the last message that the program got. Others read only its time, which may be stale. */
    Cursor inHand = new Cursor();

    private final LongConsumer onDrops;

    /** Which of the last {@link #WINDOW} clocks have arrived; null if late messages are dropped anyway. */
    private final @Nullable BitSet seen;

    private volatile boolean awaitsHistory;
    private long first = UNKNOWN;
    private long since = UNKNOWN;

    /** The highest clock before the last {@link #restart()}, up to which a history would repeat messages. */
    private long floor = UNKNOWN;

    /** The messages after the highest and up to this one count as drops, unless they still come. */
    private long presumedLost = UNKNOWN;

    private long drops;
    private long reported;

    /** {@code onDrops} gets the number of messages newly known to be lost, or -1 for one that turns up late. */
    Account(boolean dropOutOfOrder, LongConsumer onDrops) {
        this.onDrops = onDrops;
        seen = dropOutOfOrder ? null : new BitSet(WINDOW);
    }

    /** Whether to deliver the message. */
    synchronized boolean admit(long clock) {
        if (clock <= floor) {
            return false;
        }
        if (clock <= highest) {
            return admitLate(clock);
        }
        if (clock <= presumedLost) {
            countDrops(-1);
        } else {
            countBetween(Math.max(first == UNKNOWN ? since : highest, presumedLost), clock);
        }
        first = first == UNKNOWN ? clock : first;
        if (seen != null) {
            for (long missed = Math.max(highest + 1, clock - WINDOW); missed < clock; missed++) {
                seen.clear(slot(missed));
            }
            seen.set(slot(clock));
        }
        highest = clock;
        return true;
    }

    /** Whether a message that follows this one directly needs no {@link #admit}. */
    boolean isSteady() {
        return seen == null;
    }

    /** The publisher says that every message after this clock was meant for us, so the first too can be missed. */
    synchronized void expectAfter(long clock) {
        if (since == UNKNOWN && clock >= 0) {
            since = Math.max(clock, floor);
            countBetween(since, first);
        }
    }

    /** The publisher has ended at this clock, and nothing is on its way any more. */
    synchronized void finish(long lastClock) {
        long accounted = accounted();
        if (accounted != UNKNOWN && lastClock > accounted) {
            countDrops(lastClock - accounted);
            highest = lastClock;
            first = first == UNKNOWN ? accounted + 1 : first;
        }
    }

    /** The same for a publisher that has only expired, and would send those messages again if it returned. */
    synchronized void presumeLost(long lastClock) {
        long accounted = accounted();
        if (accounted != UNKNOWN && lastClock > accounted) {
            countDrops(lastClock - accounted);
            presumedLost = lastClock;
        }
    }

    /** Forgets the position, so that what a refused publisher sent in between is not a loss. */
    synchronized void restart() {
        floor = Math.max(floor, Math.max(highest, presumedLost));
        presumedLost = UNKNOWN;
        first = UNKNOWN;
        highest = UNKNOWN;
        since = UNKNOWN;
    }

    /** The clock up to which no message is still to arrive. */
    synchronized long reached() {
        long reached = Math.max(highest, since);
        return reached == UNKNOWN ? Long.MAX_VALUE : reached;
    }

    /** The clock up to which every message has arrived, or will not be taken any more. */
    synchronized long settled() {
        return Math.max(0, Math.max(highest, floor));
    }

    /** On a layer that all subscribers share, later messages can come before the history does, and would make that late. */
    synchronized void awaitHistory(boolean pending) {
        awaitsHistory = pending && first == UNKNOWN && (awaitsHistory || since == UNKNOWN);
    }

    /** Whether to pass over a message, because the history that is yet to come has it. */
    boolean isAheadOfHistory(Cursor message) {
        if (awaitsHistory && ((message.type & MessageHeader.REPEATED) != 0 || isOwedFirstOrIsLive(message.clock))) {
            awaitsHistory = false;
        }
        return awaitsHistory;
    }

    synchronized void countDrops(long count) {
        drops += count;
        onDrops.accept(count);
    }

    synchronized long drops() {
        return drops;
    }

    synchronized long takeUnreportedDrops() {
        long count = Math.max(0, drops - reported);
        reported += count;
        return count;
    }

    /** For a history that is empty or lost. */
    private synchronized boolean isOwedFirstOrIsLive(long clock) {
        return clock == 1 || (since != UNKNOWN && (clock == since + 1 || clock > since + history));
    }

    private long accounted() {
        return Math.max(Math.max(highest, presumedLost), first == UNKNOWN ? since : UNKNOWN);
    }

    private boolean admitLate(long clock) {
        if (seen == null || highest - clock >= WINDOW || seen.get(slot(clock))) {
            return false;
        }
        seen.set(slot(clock));
        if (clock > first || (since != UNKNOWN && clock > since)) {
            countDrops(-1);
        } else if (since == UNKNOWN) {
            // The stream began earlier than it seemed, and expectAfter must not count this message as missed.
            countBetween(clock, first);
            first = clock;
        }
        return true;
    }

    private void countBetween(long before, long after) {
        if (before != UNKNOWN && after - before > 1) {
            countDrops(after - before - 1);
        }
    }

    private static int slot(long clock) {
        return (int) (clock % WINDOW);
    }
}
