package ecal.api.internal.subscribe;

import java.util.BitSet;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Removes the duplicates among one publisher's messages, keeps their order, and counts the gaps. Thread-safe. */
final class ClockTracker {
    private static final int WINDOW = 1024;
    private static final long UNKNOWN = -1;

    private final LongConsumer drops;
    /** Which of the last {@link #WINDOW} clocks have arrived; null if late messages are dropped anyway. */
    private final @Nullable BitSet seen;

    private long first = UNKNOWN;
    private long highest = UNKNOWN;
    private long since = UNKNOWN;

    /** {@code drops} gets the number of messages newly known to be lost, or -1 for one that turns up late. */
    ClockTracker(boolean dropOutOfOrder, LongConsumer drops) {
        this.drops = drops;
        seen = dropOutOfOrder ? null : new BitSet(WINDOW);
    }

    /** Whether to deliver the message. */
    synchronized boolean admit(long clock) {
        if (clock <= highest) {
            return admitLate(clock);
        }
        if (clock != highest + 1 || first == UNKNOWN || seen != null) {
            noteGap(clock);
        }
        highest = clock;
        return true;
    }

    /** The same for a caller that no other thread can race, whose usual case then needs no lock. */
    boolean admitAlone(long clock) {
        if (clock == highest + 1 && first != UNKNOWN && seen == null) {
            highest = clock;
            return true;
        }
        return admit(clock);
    }

    /** The publisher says that every message after this clock was meant for us, so the first too can be missed. */
    synchronized void expectAfter(long clock) {
        if (since == UNKNOWN && clock >= 0) {
            since = clock;
            countBetween(since, first);
        }
    }

    /** The publisher has ended at this clock, and nothing is on its way any more. */
    synchronized void finish(long lastClock) {
        long accounted = Math.max(highest, first == UNKNOWN ? since : UNKNOWN);
        if (accounted != UNKNOWN && lastClock > accounted) {
            drops.accept(lastClock - accounted);
            highest = lastClock;
            first = first == UNKNOWN ? accounted + 1 : first;
        }
    }

    /** Forgets the position, so that what a refused publisher sent in between is not a loss. */
    synchronized void restart() {
        first = UNKNOWN;
        highest = UNKNOWN;
        since = UNKNOWN;
    }

    private void noteGap(long clock) {
        if (first == UNKNOWN) {
            first = clock;
            countBetween(since, clock);
        } else {
            countBetween(highest, clock);
        }
        if (seen != null) {
            for (long missed = Math.max(highest + 1, clock - WINDOW); missed < clock; missed++) {
                seen.clear(slot(missed));
            }
            seen.set(slot(clock));
        }
    }

    private boolean admitLate(long clock) {
        if (seen == null || clock < 0 || highest - clock >= WINDOW || seen.get(slot(clock))) {
            return false;
        }
        seen.set(slot(clock));
        if (clock > first || (since != UNKNOWN && clock > since)) {
            drops.accept(-1);
        } else if (since == UNKNOWN) {
            // The stream began earlier than it seemed, and expectAfter must not count this message as missed.
            countBetween(clock, first);
            first = clock;
        }
        return true;
    }

    private void countBetween(long before, long after) {
        if (before != UNKNOWN && after - before > 1) {
            drops.accept(after - before - 1);
        }
    }

    private static int slot(long clock) {
        return (int) (clock % WINDOW);
    }
}
