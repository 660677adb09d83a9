package ecal.shm.ring;

import ecal.api.config.PublisherOptions;
import ecal.api.core.EcalException;
import ecal.shm.posix.Words;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Decides which blocks of a ring may be written again. Its monitor guards that and the seats, and a message that fits
 * the open block does not come here.
 *
 * <p>A subscriber's pin claims every block from that number on. To take a claimed block back, the publisher raises the
 * floor over it and then reads the pins again, whereas a subscriber stores its pin and then reads the floor. So either
 * the subscriber sees that the block is revoked, or the publisher sees the pin on it and sets the block aside.
 *
 * <p>A reliable publisher waits instead. Once it may no longer wait, because the subscriber has expired or the options
 * have changed, the blocks that it has promised are set aside too, in a chain that the subscriber follows.
 */
final class Blocks {
    /** Shared blocks start small, and double while they fill faster than this or pile up. */
    private static final long BUSY_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    /** With so many blocks waiting, messages of a middle size share them too, or the directory would be full too soon. */
    private static final int PILE = 256;

    /** The rings that this process writes, which all draw on one {@code /dev/shm}. */
    private static final Set<Blocks> ALL = ConcurrentHashMap.newKeySet();

    private final RingFile ring;
    private final Pool pool;

    /** A sender may be reading their lifelines, so they are closed between two sends. */
    private final Queue<Seat> vacated = new ConcurrentLinkedQueue<>();

    private Depth depth;

    /** The sequence number of the next message, when the sender last came here. A stale one only keeps more. */
    private long written;

    private long sharedLength = Layout.PAGE;
    private long sharedSince;
    private volatile Seat[] seats = {};

    /** The blocks that subscribers can find in the directory, oldest first. */
    private @Nullable Block oldest;

    private @Nullable Block newest;
    private @Nullable Block setAside;

    /** The block that the sender has taken last. It may be reading that, and a partial write returns to it. */
    private @Nullable Block latest;

    private long nextNumber = 1;
    private boolean closed;

    Blocks(RingFile ring, PublisherOptions options) {
        this.ring = ring;

        depth = Depth.of(options);
        pool = new Pool(ring);
        ALL.add(this);
    }

    /** Has every ring give up what it holds beyond its share. The caller holds no ring's monitor. */
    static void shedAll() {
        ALL.forEach(Blocks::shed);
    }

    /** Puts the options of a send in force. */
    @SuppressWarnings("ReferenceEquality") // Options have no equality of their own.
    Depth depth(PublisherOptions options) {
        if (depth.options() != options) {
            depth = Depth.of(options);
        }
        return depth;
    }

    long largestShared() {
        return backlog() < PILE ? Layout.MAX_SMALL : Math.max(Layout.MAX_SMALL, depth.longestBlock() / 4);
    }

    /** Best effort loses a block at a time. A reliable publisher loses none, and changing blocks costs it speed. */
    long messagesPerBlock(long size) {
        long messages = Math.max(depth.messages(size), oldest == null || depth.reliable() ? 0 : written - oldest.first);
        return Math.ceilDiv(messages * (depth.reliable() ? Depth.LEAST_BLOCKS - 1 : 1), Depth.LEAST_BLOCKS);
    }

    long nextNumber() {
        return nextNumber;
    }

    /** Needs no lock. The array must not be changed. */
    Seat[] seats() {
        return seats;
    }

    synchronized Seat seat(long pairing, WakeFile wakeFile) {
        vacateSeats();
        long occupied = 0;
        for (Seat seat : seats) {
            occupied |= 1L << seat.index;
        }
        if (occupied == -1) {
            throw new EcalException(
                    "the ring has room for " + Layout.SEATS + " subscribers; further ones use the memory file");
        }

        Seat[] more = Arrays.copyOf(seats, seats.length + 1);
        more[seats.length] = new Seat(ring, Long.numberOfTrailingZeros(~occupied), pairing, wakeFile);
        seats = more;
        return more[more.length - 1];
    }

    synchronized void unseat(Seat seat) {
        // A send that is under way may yet list one more block.
        seat.depart(nextNumber);
    }

    /** Reads all seats, and takes back the blocks that nobody is expected to read. */
    void collect(long nextSequence) {
        written = nextSequence;
        lookAtSeats();
        for (Block block = oldest; block != null && !block.open && !isExpected(block); block = oldest) {
            boolean claimed = false;
            for (Seat seat : seats) {
                claimed |= seat.pin <= block.number;
            }
            if (claimed) {
                revoke(block);
            } else {
                setAside(block);
            }
        }
        releaseSetAside();
    }

    /** The subscriber that is furthest behind among those that the publisher may wait for, as of the last look. */
    @Nullable
    Seat slowest() {
        Seat slowest = null;
        for (Seat seat : seats) {
            if (seat.served
                    && seat.hasStarted()
                    && !seat.latestOnly
                    && (slowest == null
                            || seat.pin < slowest.pin
                            || (seat.pin == slowest.pin && seat.cursor < slowest.cursor))) {
                slowest = seat;
            }
        }
        return slowest;
    }

    /**
     * Finds a block for a message, after {@link #collect}.
     *
     * @param slowest the subscriber for which a reliable publisher waits
     * @return null if it must
     * @throws EcalException if there is no memory
     */
    @Nullable
    Block obtain(long size, boolean shared, long messages, @Nullable Seat slowest) {
        long least = Layout.FIRST_ENTRY + RingWriter.ENTRY_OVERHEAD + Layout.wholeWords(size);
        long now = shared || oldest != null ? System.nanoTime() : 0;
        long length =
                shared ? Math.max(sharedLength(size, messages, now), Layout.wholePages(least + Long.BYTES)) : least;
        least = shared ? Layout.wholePages(least + Long.BYTES) : least;
        Block block = null;
        for (Block first = oldest; block == null; first = oldest) {
            if (first == null) {
                block = shared ? tryTake(length, least, depth.bytes(), Pool.Claim.ESSENTIAL) : null;
                block = block != null
                        ? block
                        : Objects.requireNonNull(pool.take(least, depth.bytes(), Pool.Claim.ESSENTIAL));
            } else if (!isFull(first, size, shared, now)) {
                boolean few = size <= Layout.MAX_SMALL && written - first.first < Depth.LEAST_SMALL;
                Pool.Claim claim = depth.reliable() ? Pool.Claim.PROMISED : Pool.Claim.FAIR;
                block = tryTake(
                        length,
                        least,
                        backlog() < Depth.LEAST_LARGE && !few ? Long.MAX_VALUE : depth.bytes(),
                        few ? Pool.Claim.ESSENTIAL : claim);
            }
            if (block == null && first != null) {
                if (slowest != null && slowest.pin <= first.number) {
                    return null;
                }
                revoke(first);
                releaseSetAside();
            }
        }
        block.shared = shared;
        block.reliable = depth.reliable();
        block.buffer = shared ? null : block.buffer;
        latest = block;
        return block;
    }

    /** A block that is never listed. */
    Block takeAside(long length) {
        Block block = Objects.requireNonNull(pool.take(length, depth.bytes(), Pool.Claim.ESSENTIAL));
        block.buffer = null;
        return block;
    }

    /** Takes back a block that was obtained and not published. */
    void giveBack(Block block) {
        pool.giveBack(block);
    }

    /** Numbers a block that has its first message, and lets subscribers find it. The lock's fence comes after that. */
    void list(Block block, long firstSequence) {
        long slot = Layout.slot(nextNumber, ring.slots);
        block.label(nextNumber, firstSequence);
        Words.setRelease(ring.control, slot + Layout.LOCATION, block.location());
        Words.setRelease(ring.control, slot, nextNumber);
        Words.setRelease(ring.control, Layout.NEWEST, nextNumber);
        synchronized (this) {
            block.number = nextNumber++;
            block.first = firstSequence;
            block.since = block.shared || oldest != null ? System.nanoTime() : 0;
            block.listed = true;
            block.open = block.shared;
            sharedSince = block.shared ? block.since : sharedSince;
            if (newest == null) {
                oldest = block;
            } else {
                newest.next = block;
            }
            newest = block;
        }
    }

    /** How many blocks subscribers are behind. */
    private long backlog() {
        return oldest == null ? 0 : nextNumber - oldest.number;
    }

    /** Frees the seats of those that have left or died, and the memory that has not been needed for a while. */
    synchronized void tidy() {
        vacateSeats();
        collect(written);
        shed();
        pool.releaseIdle(latest);
    }

    /** Whether the sender's last block is all that stands between a ring without subscribers and being empty. */
    synchronized boolean holdsLatestInVain() {
        return latest != null && seats.length == 0;
    }

    /** For between two sends. */
    synchronized void forgetLatest() {
        latest = null;
    }

    boolean hasVacated() {
        return !vacated.isEmpty();
    }

    /** For between two sends. */
    void closeVacated() {
        for (Seat seat = vacated.poll(); seat != null; seat = vacated.poll()) {
            seat.close();
        }
    }

    synchronized void close() {
        closeVacated();
        ALL.remove(this);
        closed = true;
        List.of(seats).forEach(Seat::close);
    }

    /** Gives up best-effort messages, but for the newest, while the ring has more than its share. */
    private synchronized void shed() {
        while (!closed && !ring.wasCut() && pool.isGreedy()) {
            pool.release(latest, 0);
            Block first = oldest;
            if (first == null || first.next == null || first.reliable || !pool.isGreedy()) {
                return;
            }
            revoke(first);
            releaseSetAside();
        }
    }

    private boolean isExpected(Block block) {
        for (Seat seat : seats) {
            if (seat.pin <= block.number && seat.isExpected() && (!seat.latestOnly || block.next == null)) {
                return true;
            }
        }
        return false;
    }

    /** Whether the oldest block has to make way for a new one, even if there is memory. */
    private boolean isFull(Block first, long size, boolean shared, long now) {
        Block second = first.next;
        return backlog() >= ring.slots
                || (!depth.reliable()
                        && second != null
                        && written - second.first + (shared ? 0 : 1) >= depth.messages(size)
                        && now - second.since >= depth.nanos());
    }

    private long sharedLength(long size, long messages, long now) {
        if (now - sharedSince < BUSY_NANOS || backlog() >= Depth.LEAST_BLOCKS) {
            sharedLength = Math.max(2 * sharedLength, size > Layout.MAX_SMALL ? depth.longestBlock() : 0);
        } else if (now - sharedSince > 32 * BUSY_NANOS) {
            sharedLength /= 2;
        }
        sharedLength = Math.clamp(sharedLength, Layout.PAGE, depth.longestBlock());
        long useful = Layout.FIRST_ENTRY
                + 2 * RingWriter.ENTRY_OVERHEAD
                + messages * (Layout.SHORT_HEADER + Layout.wholeWords(size));
        return Math.min(sharedLength, Layout.wholePages(useful));
    }

    /** Without memory for more, the ring works as it does at its full depth. */
    private @Nullable Block tryTake(long length, long least, long budget, Pool.Claim claim) {
        try {
            return pool.take(length, budget, claim);
        } catch (EcalException _) {
            return length > least ? tryTake(least, least, budget, claim) : null;
        }
    }

    private void lookAtSeats() {
        for (Seat seat : seats) {
            seat.look();
            if (seat.lastKept != null && seat.pin > seat.lastKept.number) {
                seat.lastKept = null;
            }
            if (seat.history != null && seat.hasReadHistory()) {
                releaseHistory(seat);
            }
        }
    }

    private void setAside(Block block) {
        oldest = block.next;
        newest = oldest == null ? null : newest;
        block.next = setAside;
        setAside = block;
    }

    private void revoke(Block block) {
        for (Seat seat : seats) {
            if (seat.isOwed(block)) {
                seat.keep(block);
            }
        }
        Words.setVolatile(ring.control, Layout.FLOOR, block.number + 1);
        lookAtSeats();
        setAside(block);
    }

    private void releaseSetAside() {
        Block block = setAside;
        setAside = null;
        while (block != null) {
            Block next = block.next;
            if (isHeld(block)) {
                block.next = setAside;
                setAside = block;
            } else {
                pool.giveBack(block);
            }
            block = next;
        }
    }

    private boolean isHeld(Block block) {
        for (Seat seat : seats) {
            if (seat.holds(block)) {
                return true;
            }
        }
        return false;
    }

    private void releaseHistory(Seat seat) {
        if (seat.history != null) {
            pool.giveBack(seat.history);
            seat.history = null;
        }
    }

    private void vacateSeats() {
        for (Seat seat : seats) {
            if (seat.tryVacate()) {
                seats = Arrays.stream(seats)
                        .filter(other -> !other.equals(seat))
                        .toArray(Seat[]::new);
                releaseHistory(seat);

                vacated.add(seat);
            }
        }
    }
}
