package ecal.shm.ring;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.EcalException;
import ecal.shm.posix.Words;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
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
    /** Whatever the bounds, a ring holds this many large messages, or else so many small ones. */
    static final int LEAST_LARGE = 3;

    static final int LEAST_SMALL = 128;

    private final RingFile ring;
    private final Pool pool;
    private final int history;

    /** The clock of the last message. The sender stores it with release ordering; a stale reading only keeps more. */
    private final AtomicLong lastClock;

    private volatile Seat[] seats = {};

    /** The blocks that subscribers can find in the directory, oldest first. */
    private @Nullable Block oldest;

    private @Nullable Block newest;
    private @Nullable Block setAside;

    /** The block that the sender has taken last. It may be reading that, and a partial write returns to it. */
    private @Nullable Block latest;

    private long nextNumber = 1;

    Blocks(RingFile ring, int history, AtomicLong lastClock) {
        this.ring = ring;
        this.history = history;
        this.lastClock = lastClock;
        pool = new Pool(ring);
    }

    /** The most messages of a size that a subscriber may be behind. */
    static int depth(boolean small, PublisherOptions options) {
        return Math.max(options.ringSlots(), small ? LEAST_SMALL : LEAST_LARGE);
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
        long firstClock = historyStart();
        Block first = firstEndingAfter(firstClock);
        Seat[] more = Arrays.copyOf(seats, seats.length + 1);
        more[seats.length] = new Seat(
                ring,
                Long.numberOfTrailingZeros(~occupied),
                pairing,
                wakeFile,
                first == null ? nextNumber : first.number,
                firstClock);
        seats = more;
        return more[more.length - 1];
    }

    synchronized void unseat(Seat seat) {
        seat.depart(nextNumber - 1);
    }

    /** Reads all seats, and takes back the blocks that nobody is expected to read. */
    void collect() {
        lookAtSeats();
        for (Block block = oldest; block != null && block.endClock <= historyStart(); block = oldest) {
            boolean claimed = false;
            for (Seat seat : seats) {
                if (seat.pin <= block.number && seat.isExpected()) {
                    releaseSetAside();
                    return;
                }
                claimed |= seat.pin <= block.number;
            }
            if (claimed) {
                revoke(block);
            } else {
                pool.giveBack(removeOldest(block));
            }
        }
        releaseSetAside();
    }

    /** The subscriber that is furthest behind among those that the publisher may wait for, as of the last look. */
    @Nullable
    Seat slowest() {
        Seat slowest = null;
        for (Seat seat : seats) {
            if (seat.isServed()
                    && (slowest == null
                            || seat.pin < slowest.pin
                            || (seat.pin == slowest.pin && seat.cursor < slowest.cursor))) {
                slowest = seat;
            }
        }
        return slowest;
    }

    /** How many messages a subscriber has yet to read, of {@code written} in all. */
    long unread(Seat seat, long written) {
        // The clocks may have gaps, and the blocks may have messages that were read.
        return Math.min(lastClock.get() + 1 - seat.cursor, oldest == null ? 0 : written - oldest.messagesBefore);
    }

    /**
     * Finds a block to write, after {@link #collect()}.
     *
     * @return null if a reliable publisher must wait for the {@link #slowest()}
     * @throws EcalException if there is no memory
     */
    @Nullable
    Block obtain(long length, boolean small, long written, PublisherOptions options) {
        boolean reliable = options.reliability() == Reliability.RELIABLE;
        while (true) {
            Block first = oldest;
            boolean directoryFull = first != null && nextNumber - first.number >= ring.slots;
            if (first == null || (first.endClock > historyStart() && !directoryFull)) {
                Block block = small ? tryTake(length, true, options.ringBytes(), true) : null;
                latest = block != null ? block : pool.take(length, options.ringBytes(), true);
                return latest;
            }
            Block second = first.next;
            long withoutFirst = written - (second == null ? written : second.messagesBefore);
            boolean deepEnough = !reliable && withoutFirst + (small ? 0 : 1) >= depth(small, options);
            if (!directoryFull && !deepEnough) {
                boolean essential = nextNumber - first.number < LEAST_LARGE
                        || (small && written - first.messagesBefore < LEAST_SMALL);
                Block block = tryTake(length, small, options.ringBytes(), essential);
                if (block != null) {
                    latest = block;
                    return block;
                }
            }
            Seat slowest = slowest();
            if (reliable && slowest != null && slowest.pin <= first.number) {
                return null;
            }
            revoke(first);
            releaseSetAside();
        }
    }

    /** Takes back a block that was obtained and not published. */
    void giveBack(Block block) {
        pool.giveBack(block);
    }

    /**
     * Numbers a block and lets subscribers find it. Its first entry must be there, or be marked as empty. Needs no lock, whose fence would
     * hold up the message, and must be followed by {@link #enlist}.
     */
    void publish(Block block) {
        long number = nextNumber;
        long slot = Layout.slot(number, ring.slots);
        Words.set(block.memory, block.offset, number);
        Words.set(block.memory, block.offset + block.length - Long.BYTES, number);
        Words.setRelease(ring.control, Layout.NEWEST, number);
        Words.setRelease(ring.control, slot + Layout.LOCATION, block.location());
        Words.setRelease(ring.control, slot, number);
    }

    void enlist(Block block, long messagesBefore, long endClock) {
        block.number = nextNumber++;
        block.messagesBefore = messagesBefore;
        block.endClock = endClock;
        if (newest == null) {
            oldest = block;
        } else {
            newest.next = block;
        }
        newest = block;
    }

    /** How many blocks subscribers are behind. */
    long backlog() {
        return oldest == null ? 0 : nextNumber - oldest.number;
    }

    /** The clock of the oldest message that a new subscriber gets. */
    long historyStart() {
        return Math.max(1, lastClock.get() + 1 - history);
    }

    @Nullable
    Block firstEndingAfter(long clock) {
        Block block = oldest;
        while (block != null && block.endClock <= clock) {
            block = block.next;
        }
        return block;
    }

    /** Frees the seats of those that have left or died, and the memory that has not been needed for a while. */
    synchronized void tidy() {
        vacateSeats();
        collect();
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

    synchronized void close() {
        List.of(seats).forEach(Seat::close);
    }

    /** Without memory for more, the ring works as it does at its full depth. A page holds any small message. */
    private @Nullable Block tryTake(long length, boolean small, long budget, boolean essential) {
        try {
            return pool.take(length, budget, essential);
        } catch (EcalException _) {
            return small && length > Layout.PAGE ? tryTake(Layout.PAGE, false, budget, essential) : null;
        }
    }

    private void lookAtSeats() {
        for (Seat seat : seats) {
            seat.look();
            if (seat.lastKept != null && seat.pin > seat.lastKept.number) {
                seat.lastKept = null;
            }
        }
    }

    private Block removeOldest(Block block) {
        oldest = block.next;
        newest = oldest == null ? null : newest;
        return block;
    }

    private void revoke(Block block) {
        for (Seat seat : seats) {
            if (seat.isOwed(block)) {
                seat.keep(block);
            }
        }
        Words.setVolatile(ring.control, Layout.FLOOR, block.number + 1);
        lookAtSeats();
        removeOldest(block).next = setAside;
        setAside = block;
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

    private void vacateSeats() {
        for (Seat seat : seats) {
            if (seat.tryVacate()) {
                seats = Arrays.stream(seats)
                        .filter(other -> !other.equals(seat))
                        .toArray(Seat[]::new);
                seat.close();
            }
        }
    }
}
