package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.api.spi.Incoming;
import ecal.api.spi.MalformedException;
import ecal.shm.file.ShmFile;
import ecal.shm.posix.Futex;
import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;

/**
 * The subscriber's half of the protocol that {@link Blocks} describes, and the message that it stands on. For one thread
 * at a time. A call that fails for lack of memory can be repeated.
 */
final class RingReader extends Incoming implements AutoCloseable {
    /** Blocks can be empty, and a lapped reader can be lapped again, but not without end. */
    private static final int MAX_STEPS = 1 << 20;

    /** A reader that catches up after a run of so many messages pauses, by this much for each, within a bound. */
    private static final int STREAM = 8;

    private static final long PAUSE_NANOS = 125;
    private static final long LONGEST_PAUSE_NANOS = 4000;
    private static final long NO_RUN = -1;

    private final RingFile ring;
    private final int index;
    private final MemorySegment seat;
    private final long firstClock;
    private final long sizeLimit;
    private final Views views = new Views();
    private MemorySegment memory;

    /** The pinned block. */
    private long block;

    /** The word that changes when there is something to do: the next entry, or between blocks a slot of the directory. */
    private long watched;

    private long idleValue;

    /** Where the block's last word is, or 0 between blocks. */
    private long seal;

    private long nextClock;

    /** Where the entry after the present message is, and its first word as of the moment when this message was read. */
    private long nextOffset;

    private long following;

    /** The flags of the first message of the present run, and those that its further messages have. */
    private long flags;

    private long runFlags;

    /** How many messages of the block come before the present one. */
    private int position;

    private boolean left;

    /** Takes a message on the reader's thread, and returns false if there is nobody to take it any more. */
    @FunctionalInterface
    interface Handler {
        boolean handle(Incoming message);
    }

    /** The ring has grown, and the process lacks the descriptor or the address space to follow. */
    static final class Unmappable extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Unmappable(EcalException cause) {
            super(cause.getMessage(), cause);
        }
    }

    private RingReader(RingFile ring, int index, long sizeLimit) {
        this.sizeLimit = sizeLimit;
        this.ring = ring;
        this.index = index;
        seat = ring.control.asSlice(Layout.seat(index), Layout.SEAT_SIZE);
        memory = ring.cover(Layout.headerSize(ring.slots));
        firstClock = Words.get(seat, Layout.FIRST_CLOCK);
        block = Words.get(seat, Layout.PIN);
    }

    /** Takes the seat that the publisher has assigned to a pairing. A message above the size limit starts a run of its own. */
    static RingReader attach(String name, long pairing, long wakeId, int wakeBit, long sizeLimit) {
        RingFile ring = RingFile.open(name);
        try {
            for (int index = 0; index < Layout.SEATS; index++) {
                long assigned = Layout.seat(index) + Layout.PAIRING;
                // The publisher withdraws a pairing before it tests the lock, so one of the two sees the other.
                if (Words.getVolatile(ring.control, assigned) == pairing
                        && ring.file.tryLockByte(index)
                        && Words.getVolatile(ring.control, assigned) == pairing) {
                    return new RingReader(ring, index, sizeLimit).sitDown(wakeId, wakeBit);
                }
            }
            throw ShmFile.failure("join", name, "it has no seat for this subscriber");
        } catch (RuntimeException | Error e) {
            ring.close();
            throw e;
        }
    }

    boolean isCut() {
        return ring.isCut();
    }

    boolean isPublisherAlive() {
        return ring.file.isByteLocked(Layout.PUBLISHER_LOCK);
    }

    /** Whether {@link #poll} has something to do. */
    boolean hasWork() {
        return Words.getVolatile(memory, watched) != idleValue;
    }

    /** Hands over the next message, from which the handler may {@link #advance()}, and returns whether there was one. */
    boolean poll(Handler handler) throws MalformedException {
        if (!findMessage()) {
            return false;
        }
        long first = clock();
        boolean taken = true;
        try {
            taken = handler.handle(this);
        } finally {
            if (taken) {
                pass();
            } else {
                nextClock = clock();
            }
            publishCursor();
        }
        if (clock() - first >= STREAM && following == Layout.EMPTY) {
            fallBehind(clock() - first);
        }
        return taken;
    }

    @Override
    public boolean advance() {
        long next = following;
        long size = next & Layout.SIZE;
        long start = nextOffset + Layout.SHORT_HEADER;
        if (next - size != runFlags || size > Math.min(seal - start, sizeLimit)) {
            return false;
        }
        long end = start + Layout.wholeWords(size);
        MemorySegment mapped = memory;
        MemorySegment view;
        long time;
        try {
            view = views.of(mapped, position + 1, start, size);
            time = Words.get(mapped, nextOffset + Layout.TIME);
            following = Words.getVolatile(mapped, end);
        } catch (OutOfMemoryError | InternalError _) {
            // The next poll meets it again, outside the subscriber's call.
            return false;
        }
        watched = nextOffset;
        nextOffset = end;
        position++;
        setNext(time, view);
        return true;
    }

    /** Each look at a cache line that the publisher is filling stalls it, so a stream is faster from some distance. */
    private static void fallBehind(long messages) {
        long end = System.nanoTime() + Math.min(messages * PAUSE_NANOS, LONGEST_PAUSE_NANOS);
        while (System.nanoTime() - end < 0) {
            Thread.onSpinWait();
        }
    }

    /** Once for each run. */
    private void publishCursor() {
        if (nextClock > firstClock) {
            Words.setRelease(seat, Layout.CURSOR, nextClock);
        }
        if ((flags & (Layout.ACKNOWLEDGED | Layout.END)) != 0) {
            wakePublisher();
        }
    }

    /** Moves to the next message and reads it, if there is one. */
    private boolean findMessage() throws MalformedException {
        for (int step = 0; step < MAX_STEPS; step++) {
            long word = Words.getVolatile(memory, watched);
            if (word == idleValue) {
                return false;
            }
            if (seal == 0) {
                enterBlock(word);
            } else if (word == Layout.END) {
                pin(block + 1);
                wakePublisher();
            } else {
                read(word);
                if (!isIntact()) {
                    throw damaged("a block was overwritten while in use");
                }
                if (clock() >= firstClock) {
                    return true;
                }
                pass();
            }
        }
        throw damaged("its blocks lead nowhere");
    }

    @Override
    public boolean isIntact() {
        VarHandle.loadLoadFence();
        return Words.get(memory, seal) == block;
    }

    /** Asks for a wake-up at the next message, and returns false if that has come already. */
    boolean prepareToSleep() {
        Words.setVolatile(seat, Layout.ASLEEP, 1);
        if (!Attention.call(ring.control) || hasWork()) {
            stayAwake();
            return false;
        }
        return true;
    }

    /** Spares the publisher a wake-up that was asked for. */
    void stayAwake() {
        Words.setRelease(seat, Layout.ASLEEP, 0);
    }

    long newestBlock() {
        return Words.getVolatile(ring.control, Layout.NEWEST);
    }

    long block() {
        return block;
    }

    /** Tells the publisher that nothing more will be handed over. Any thread may call this at any time. */
    synchronized void announceLeaving() {
        if (!left && !ring.isCut()) {
            Words.setVolatile(seat, Layout.STATE, Layout.LEFT);
            Words.setVolatile(ring.control, Layout.ATTENTION, Layout.CALLED);
            Futex.wakeAll(seat.address() + Layout.WAKE_AT);
        }
    }

    @Override
    public synchronized void close() {
        try {
            announceLeaving();
        } catch (InternalError _) {
            // The file was cut short just now, so the publisher cannot hear of it.
        }
        left = true;
        ring.file.unlockByte(index);
        ring.close();
    }

    private RingReader sitDown(long wakeId, int wakeBit) {
        if (Words.getVolatile(seat, Layout.STATE) != 0 || Words.get(seat, Layout.WAKE_ID) != wakeId) {
            // The publisher then offers another seat.
            announceLeaving();
            throw ShmFile.failure("join", ring.file.name(), "the seat is out of date");
        }
        Words.set(seat, Layout.WAKE_BIT, wakeBit);
        Words.setVolatile(seat, Layout.STATE, Layout.ATTACHED);
        pin(block);
        return this;
    }

    private void read(long word) throws MalformedException {
        boolean extended = (word & Layout.EXTENDED) != 0;
        long start = watched + (extended ? Layout.LONG_HEADER : Layout.SHORT_HEADER);
        long size = word & Layout.SIZE;
        if ((word & Layout.MESSAGE) == 0 || size > seal - start) {
            throw damaged("a message lies outside its block");
        }
        // Read this early, it also fetches the payload's end from the other core in good time.
        nextOffset = start + Layout.wholeWords(size);
        following = Words.getVolatile(memory, nextOffset);
        set(
                extended ? Words.get(memory, watched + Layout.CLOCK) : nextClock,
                Words.get(memory, watched + Layout.TIME),
                extended ? Words.get(memory, watched + Layout.FILTER_ID) : 0,
                (word & Layout.PROMISED) != 0,
                views.of(memory, position, start, size));
        flags = word - size;
        runFlags =
                filterId() == 0 && (word & (Layout.ACKNOWLEDGED | Layout.END)) == 0 ? flags & ~Layout.EXTENDED : NO_RUN;
    }

    private void pass() {
        nextClock = clock() + 1;
        position++;
        if ((flags & Layout.END) != 0) {
            pin(block + 1);
        } else {
            watched = nextOffset;
        }
    }

    /** Lets go of the present block, and waits for another. */
    private void pin(long number) {
        block = number;
        seal = 0;
        watched = Layout.slot(number, ring.slots);
        idleValue = Math.max(0, number - ring.slots);
        Words.setVolatile(seat, Layout.PIN, number);
    }

    /** The floor is read last: the slot's location and the block are only ours if it has not passed them by then. */
    private void enterBlock(long listed) throws MalformedException {
        long location = Words.getVolatile(memory, watched + Layout.LOCATION);
        long floor = Words.getVolatile(ring.control, Layout.FLOOR);
        if (floor <= block) {
            if (listed != block) {
                throw damaged("its directory is out of step");
            }
            open(location, block);
        } else if (block <= Words.getVolatile(seat, Layout.LAST_KEPT)) {
            enterKeptBlock();
        } else {
            pin(floor);
        }
    }

    private void enterKeptBlock() throws MalformedException {
        long location = Words.getVolatile(seat, Layout.FIRST_KEPT);
        for (int step = 0; step < MAX_STEPS; step++) {
            long number = Words.getVolatile(map(location), Layout.offsetOf(location));
            if (number >= block) {
                open(location, number);
                Words.setVolatile(seat, Layout.PIN, number);
                return;
            }
            location = Words.getVolatile(memory, Layout.offsetOf(location) + Layout.NEXT_KEPT);
        }
        throw damaged("its blocks lead nowhere");
    }

    private void open(long location, long number) throws MalformedException {
        long offset = Layout.offsetOf(location);
        long last = offset + Layout.lengthOf(location) - Long.BYTES;
        // Reading both ends at once also has the processor fetch them side by side.
        if (Words.get(map(location), offset) != Words.get(memory, last)) {
            throw damaged("a block is not whole");
        }
        views.enter(offset);
        position = 0;
        block = number;
        seal = last;
        watched = offset + Layout.FIRST_ENTRY;
        idleValue = Layout.EMPTY;
    }

    private MemorySegment map(long location) throws MalformedException {
        long length = Layout.lengthOf(location);
        long end = Layout.offsetOf(location) + length;
        if (length <= Layout.FIRST_ENTRY + Long.BYTES
                || length % Long.BYTES != 0
                || (end > memory.byteSize() && end > ring.file.length())) {
            throw damaged("a block lies outside it");
        }
        if (end > memory.byteSize()) {
            try {
                memory = ring.cover(end);
            } catch (EcalException e) {
                throw new Unmappable(e);
            }
        }
        return memory;
    }

    private void wakePublisher() {
        VarHandle.fullFence();
        long goal = Words.getVolatile(seat, Layout.WAKE_AT);
        if (goal != 0 && nextClock >= goal) {
            Words.setVolatile(seat, Layout.WAKE_AT, 0);
            Futex.wakeAll(seat.address() + Layout.WAKE_AT);
        }
    }

    private MalformedException damaged(String otherwise) {
        return new MalformedException(ring.isCut() ? "it was cut short while in use" : otherwise);
    }
}
