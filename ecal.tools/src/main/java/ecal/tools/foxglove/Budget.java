package ecal.tools.foxglove;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * The memory of all viewers together, in three equal parts. One is split into a share for each viewer, which no other can
 * take. One is lent to those that need more. One holds latched messages. Thread-safe.
 */
final class Budget {
    static final int MAX_VIEWERS = 16;
    /** More would only show a viewer older messages. */
    private static final long BACKLOG_BYTES = 16 << 20;

    private static final long PATIENCE_NANOS = Duration.ofSeconds(2).toNanos();

    /** What waits for one viewer. It is asked only under the budget's lock. */
    interface Backlog {
        long bytes();

        /** Those of the frame that is being written. */
        long firstBytes();

        boolean isClosed();

        /** Closes it at once. */
        void abandon();
    }

    private final long part;
    private final long share;
    private final LongSupplier clock;
    private final List<Account> accounts = new ArrayList<>();
    private long latched;

    /** The node's own queues may take half of the heap. */
    Budget() {
        this(Runtime.getRuntime().maxMemory() / 8, System::nanoTime);
    }

    Budget(long part, LongSupplier clock) {
        this.part = part;
        this.clock = clock;
        share = Math.min(part / MAX_VIEWERS, BACKLOG_BYTES);
    }

    synchronized void join(Backlog backlog) {
        accounts.add(new Account(backlog, clock.getAsLong()));
    }

    /** Whether a viewer may queue so much more. To rely on the answer, hold the lock until that is queued. */
    synchronized boolean admits(Backlog backlog, long size) {
        long bytes = backlog.bytes();
        long waiting = bytes - backlog.firstBytes();
        // Small messages may follow a large one, for which the viewer has had to borrow.
        if (bytes + size <= share || waiting + size <= share / 8) {
            return true;
        }
        if (bytes > share) {
            // Those that are behind leave half of the loans to those that keep up.
            return waiting + size <= BACKLOG_BYTES && lent() + size <= part / 2;
        }
        // A message that is larger than all loans goes alone.
        return reclaim(Math.max(0, part - size));
    }

    /** Announcements and warnings are queued without asking, and must not pile up for ever. */
    synchronized void tick() {
        reclaim(2 * part);
    }

    /** Takes memory for a latched message, if there is so much. */
    synchronized boolean latch(long size) {
        boolean fits = latched + size <= part;
        latched += fits ? size : 0;
        return fits;
    }

    synchronized void unlatch(long size) {
        latched -= size;
    }

    /** A queued frame cannot be taken back, so it disconnects those that have been behind the longest. */
    private boolean reclaim(long most) {
        while (lent() > most) {
            Account longest = accounts.stream()
                    .min(Comparator.comparingLong(account -> account.keptUpAt))
                    .orElseThrow();
            if (clock.getAsLong() - longest.keptUpAt < PATIENCE_NANOS) {
                return false;
            }
            accounts.remove(longest);
            longest.backlog.abandon();
        }
        return true;
    }

    private long lent() {
        accounts.removeIf(account -> account.backlog.isClosed());
        long lent = 0;
        for (Account account : accounts) {
            long loan = account.backlog.bytes() - share;
            if (loan > 0) {
                lent += loan;
            } else {
                account.keptUpAt = clock.getAsLong();
            }
        }
        return lent;
    }

    private static final class Account {
        final Backlog backlog;
        long keptUpAt;

        Account(Backlog backlog, long now) {
            this.backlog = backlog;
            keptUpAt = now;
        }
    }
}
