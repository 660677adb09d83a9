package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.api.spi.Bell;
import ecal.api.spi.Cursor;
import ecal.api.spi.MalformedException;
import ecal.shm.file.ShmFile;
import ecal.shm.posix.Futex;
import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A subscriber's hold on a ring: its seat, and its half of the protocol that {@link Blocks} describes. For the thread that
 * has the {@link RingReader}, except where a method says otherwise. A call that fails for lack of memory can be repeated.
 */
final class Pin implements Cursor.Lent {
    private static final int MAX_KEPT = 1 << 20;

    private final RingFile ring;
    private final int index;
    private final MemorySegment seat;
    private final Consumer<String> onStall;
    private MemorySegment memory;

    /** The pinned block, or 0 until the publisher has said where the subscriber's messages start. */
    private long block;

    private long firstSequence;
    private boolean inHistory;

    /** Set while a grown ring cannot be mapped. The messages wait. */
    private volatile boolean stalled;

    /** The mapping of the message that is lent, or null; and where that message ends. */
    private @Nullable MemorySegment lentMemory;

    private long lentEnd;
    private boolean closed;
    private long wakeFileId;
    private int ownBit;

    private Pin(RingFile ring, int index, Consumer<String> onStall) {
        this.ring = ring;
        this.index = index;
        this.onStall = onStall;
        seat = ring.control.asSlice(Layout.seat(index), Layout.SEAT_SIZE);
        memory = ring.cover(Layout.headerSize(ring.slots));
    }

    /** Takes the seat that the publisher has assigned to a pairing. */
    static Pin attach(
            String name, long pairing, long wakeId, int wakeBit, boolean latestOnly, Consumer<String> onStall) {
        RingFile ring = RingFile.open(name);
        try {
            for (int index = 0; index < Layout.SEATS; index++) {
                long assigned = Layout.seat(index) + Layout.PAIRING;
                // The publisher withdraws a pairing before it tests the lock, so one of the two sees the other.
                if (Words.getVolatile(ring.control, assigned) == pairing
                        && ring.file.tryLockByte(index)
                        && Words.getVolatile(ring.control, assigned) == pairing) {
                    return new Pin(ring, index, onStall).sitDown(wakeId, wakeBit, latestOnly);
                }
            }
            throw ShmFile.failure("join", name, "it has no seat for this subscriber");
        } catch (RuntimeException | Error e) {
            ring.close();
            throw e;
        }
    }

    /** A mapping that includes the block that was entered last. */
    MemorySegment memory() {
        return memory;
    }

    long cursorWord() {
        return seat.address() + Layout.CURSOR;
    }

    long firstSequence() {
        return firstSequence;
    }

    /** The address of the word that differs from {@link #idleValue()} once there is a block to {@link #enter}. */
    long watched() {
        return block == 0 ? seat.address() + Layout.START : memory.address() + Layout.slot(block, ring.slots);
    }

    long idleValue() {
        return Math.max(0, block - ring.slots);
    }

    /** Takes the value of the watched word, and returns the location of the next block, or 0 to watch again. */
    long enter(long listed) throws MalformedException {
        stalled = false;
        try {
            return block == 0 || inHistory ? start(listed) : find(listed);
        } catch (EcalException e) {
            stalled = true;
            onStall.accept(String.valueOf(e.getMessage()));
            return 0;
        }
    }

    /** Lets go of the present block. */
    void leave() {
        moveTo(inHistory ? block : block + 1);
    }

    /** Lets go of all but the newest block, and returns whether that is another. */
    boolean jumpToNewest() {
        long start = block != 0 ? block : Words.getVolatile(seat, Layout.START);
        long newest = newestBlock();
        boolean jumps = start != 0 && (newest > start || (newest == start && (block == 0 || inHistory)));
        if (jumps) {
            moveTo(newest);
        }
        return jumps;
    }

    long newestBlock() {
        return Words.getVolatile(ring.control, Layout.NEWEST);
    }

    boolean isPast(long number) {
        return block > number && !inHistory;
    }

    boolean isStalled() {
        return stalled;
    }

    /** Keeps the present block even after the pin has moved on, unless another is kept like that. */
    synchronized Cursor.@Nullable Lent lend(long end) {
        if (lentMemory != null || inHistory) {
            return null;
        }
        lentMemory = memory;
        lentEnd = end;
        Words.setRelease(seat, Layout.LENT, block);
        return this;
    }

    /** On any thread. */
    @Override
    public synchronized boolean isIntact() {
        try {
            return !ring.isCut() && Words.getVolatile(Objects.requireNonNull(lentMemory), lentEnd) != 0;
        } catch (InternalError _) {
            return false;
        }
    }

    @Override
    public synchronized void giveBack() {
        lentMemory = null;
        try {
            if (closed) {
                close();
            } else if (!ring.isCut()) {
                Words.setRelease(seat, Layout.LENT, 0);
            }
        } catch (InternalError _) {
            // The file was cut short just now, and the block with it.
        }
    }

    /** After true, a message that the reader does not see now will wake it. */
    boolean askForWakeUp(@Nullable Bell bell) {
        Words.setRelease(
                seat,
                Layout.WAKE_BIT,
                bell instanceof RingBell own && own.file().id() == wakeFileId ? ~own.number() : ownBit);
        Words.setVolatile(seat, Layout.ASLEEP, 1);
        return Attention.call(ring.control);
    }

    /** Spares the publisher a wake-up that was asked for. */
    void stayAwake() {
        Words.setRelease(seat, Layout.ASLEEP, 0);
    }

    void wakePublisher(long sequence) {
        VarHandle.fullFence();
        long goal = Words.getVolatile(seat, Layout.WAKE_AT);
        if (goal != 0 && sequence >= goal) {
            Words.setVolatile(seat, Layout.WAKE_AT, 0);
            Futex.wakeAll(seat.address() + Layout.WAKE_AT);
        }
    }

    /** On any thread. */
    boolean isCut() {
        return ring.isCut();
    }

    /** On any thread. */
    boolean isPublisherAlive() {
        return ring.file.isByteLocked(Layout.PUBLISHER_LOCK);
    }

    /** Tells the publisher that nothing more will be handed over. On any thread, at any time. */
    synchronized void announceLeaving() {
        try {
            if (!closed && !ring.isCut()) {
                Words.setVolatile(seat, Layout.STATE, Layout.LEFT);
                Words.setVolatile(ring.control, Layout.ATTENTION, Layout.CALLED);
                Futex.wakeAll(seat.address() + Layout.WAKE_AT);
            }
        } catch (InternalError _) {
            // The file was cut short just now, so the publisher cannot hear of it.
        }
    }

    /** The seat and the mappings stay until a lent block is given back. */
    synchronized void close() {
        announceLeaving();
        closed = true;
        if (lentMemory == null) {
            ring.file.unlockByte(index);
            ring.close();
        }
    }

    private Pin sitDown(long wakeId, int wakeBit, boolean latestOnly) {
        if (Words.getVolatile(seat, Layout.STATE) != 0 || Words.get(seat, Layout.WAKE_ID) != wakeId) {
            // The publisher then offers another seat.
            announceLeaving();
            throw ShmFile.failure("join", ring.file.name(), "the seat is out of date");
        }
        wakeFileId = wakeId;
        ownBit = wakeBit;
        Words.set(seat, Layout.WAKE_BIT, wakeBit);
        Words.setVolatile(seat, Layout.STATE, latestOnly ? Layout.LATEST_ONLY : Layout.ATTACHED);
        return this;
    }

    private long start(long first) throws MalformedException {
        long history = Words.getVolatile(seat, Layout.HISTORY);
        if (history != 0) {
            map(history);
        }
        firstSequence = Words.getVolatile(seat, Layout.CURSOR);
        inHistory = history != 0;
        block = first;
        return history;
    }

    private void moveTo(long number) {
        if (inHistory || block == 0) {
            Words.setVolatile(seat, Layout.HISTORY, 0);
        }
        inHistory = false;
        block = number;
        Words.setVolatile(seat, Layout.PIN, number);
    }

    /** The floor is read last: the slot's location and the block are only ours if it has not passed them by then. */
    private long find(long listed) throws MalformedException {
        long location = Words.getVolatile(memory, Layout.slot(block, ring.slots) + Layout.LOCATION);
        long floor = Words.getVolatile(ring.control, Layout.FLOOR);
        if (floor <= block) {
            if (listed != block) {
                throw new MalformedException("its directory is out of step");
            }
            map(location);
            return location;
        }
        if (block <= Words.getVolatile(seat, Layout.LAST_KEPT)) {
            return findKept();
        }
        moveTo(floor);
        return 0;
    }

    private long findKept() throws MalformedException {
        long location = Words.getVolatile(seat, Layout.FIRST_KEPT);
        for (int step = 0; step < MAX_KEPT; step++) {
            long number = Words.getVolatile(map(location), Layout.offsetOf(location));
            if (number >= block) {
                moveTo(number);
                return location;
            }
            location = Words.getVolatile(memory, Layout.offsetOf(location) + Layout.NEXT_KEPT);
        }
        throw new MalformedException("its blocks lead nowhere");
    }

    private MemorySegment map(long location) throws MalformedException {
        long length = Layout.lengthOf(location);
        long end = Layout.offsetOf(location) + length;
        if (length <= Layout.FIRST_ENTRY + Long.BYTES
                || length % Long.BYTES != 0
                || (end > memory.byteSize() && end > ring.file.length())) {
            throw new MalformedException("a block lies outside it");
        }
        if (end > memory.byteSize()) {
            memory = ring.cover(end);
        }
        return memory;
    }
}
