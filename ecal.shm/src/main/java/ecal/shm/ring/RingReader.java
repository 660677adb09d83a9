package ecal.shm.ring;

import ecal.api.spi.Bell;
import ecal.api.spi.Cursor;
import ecal.api.spi.MalformedException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A subscriber's cursor in a ring: steps from entry to entry, and has its {@link Pin} find the next block. For one thread
 * at a time.
 *
 * <p>It reads through raw addresses, each checked against its block. They stay valid because the ring is closed only by
 * a thread that has taken the cursor from the program's, and this reader then watches a word of its own. A program gets
 * only views, which throw once the ring is unmapped.
 */
final class RingReader extends Cursor implements AutoCloseable {
    /** A lapped reader can be lapped again, but not without end. */
    private static final int MAX_STEPS = 1 << 20;

    /** A reader that catches up after a batch of more than so many messages pauses, by this much for each, within a bound. */
    private static final int STREAM = 1;

    private static final long PAUSE_NANOS = 500;
    private static final long LONGEST_PAUSE_NANOS = 8000;
    private static final long NO_RUN = Long.MIN_VALUE;

    /** What a reader watches that has stopped. */
    private static final long NOWHERE =
            Arena.global().allocate(ValueLayout.JAVA_LONG).address();

    final Pin pin;

    private final Consumer<String> onFailure;
    private final long longestSteady;
    private final long cursorWord;
    private final Views cache = new Views();
    private final AdaptiveSpin spin = new AdaptiveSpin();
    final BooleanSupplier hasWork = this::hasWork;

    /** The word that changes when there is something to do: the next entry, or between blocks what the pin watches. */
    private long at;

    private long idle;

    /** The flags of an entry that continues the run. */
    private long run = NO_RUN;

    private long flags;

    /** Where the block's last word is, or 0 between blocks. */
    private long seal;

    private boolean inHistory;

    // The clock less these is a message's position in its block, and the sequence number after it.
    private long positionOffset;
    private long sequenceOffset;

    /** The payload of the last entry with a long header. */
    private long extended;

    /** The longest batch after which the cursor merely has to be stored. */
    private int routine;

    /** Whether the publisher may be waiting for just this message. */
    private boolean awaited;

    private long published;
    private @Nullable MemorySegment[] views = {};

    /** Takes the seat that the pin has found. A message above the size limit is never steady. */
    RingReader(Pin pin, long sizeLimit, Consumer<String> onFailure) {
        this.pin = pin;
        this.onFailure = onFailure;
        longestSteady = Math.min(sizeLimit, Layout.SIZE);
        cursorWord = pin.cursorWord();
        watchPin();
    }

    @Override
    public boolean advance() {
        long entry = at & Raw.ADDRESS;
        long length = Raw.load(entry) - run;
        long end = entry + Layout.SHORT_HEADER + ((length + Long.BYTES - 1) & -Long.BYTES);
        if (Long.compareUnsigned(length, longestSteady) > 0 || end > seal) {
            return false;
        }
        timeMicros = Raw.loadPlain(entry + Layout.TIME);
        size = length;
        at = end;
        clock++;
        return true;
    }

    @Override
    public boolean next() {
        return Raw.load(at) != idle && step();
    }

    @Override
    public void trust(boolean trusted) {
        run = trusted ? flags : NO_RUN;
        routine = trusted && !awaited && !inHistory ? STREAM : 0;
    }

    @Override
    public MemorySegment payload() {
        long start = at - ((size + Long.BYTES - 1) & -Long.BYTES);
        int position = (int) (clock - positionOffset);
        MemorySegment view = Integer.compareUnsigned(position, views.length) < 0 ? views[position] : null;
        if (view == null || view.address() != start || view.byteSize() != size) {
            return newView(start, position);
        }
        return view;
    }

    private MemorySegment newView(long start, int position) {
        long base = pin.memory().address();
        views = cache.add(pin.memory(), position, start - base, size, seal - base);
        return position < views.length
                ? Objects.requireNonNull(views[position])
                : pin.memory().asSlice(start - base, size);
    }

    /** The word after a message is 0 only if the file was cut. Reading it also fetches the payload's end in good time. */
    @Override
    public boolean isIntact() {
        VarHandle.loadLoadFence();
        try {
            return Raw.loadPlain(at & Raw.ADDRESS) != 0 || fail("a message is not whole");
        } catch (InternalError e) {
            recover(e);
            return false;
        }
    }

    @Override
    public void commit(int count) {
        if (Integer.compareUnsigned(count - 1, routine) < 0) {
            Raw.release(cursorWord, clock - sequenceOffset);
        } else if (count > 0 || routine == 0) {
            finishBatch(count);
        }
    }

    private void finishBatch(int count) {
        long sequence = clock - sequenceOffset;
        if (at == NOWHERE || sequence <= published) {
            return;
        }
        published = sequence;
        if (awaited && seal != 0 && Raw.load(at) == Layout.END) {
            // The publisher can then write its next message into the same block.
            leaveBlock();
        }
        Raw.release(cursorWord, sequence);
        if (awaited) {
            pin.wakePublisher(sequence);
        } else if (count > STREAM && Raw.load(at) == Layout.EMPTY) {
            fallBehind(count);
        }
    }

    @Override
    public void putBack() {
        long start = at - Layout.wholeWords(size);
        at = start - (start == extended ? Layout.LONG_HEADER : Layout.SHORT_HEADER);
        clock--;
        trust(false);
    }

    @Override
    public void skipToNewest() {
        if (!hasWork()) {
            return;
        }
        if (pin.jumpToNewest()) {
            watchPin();
        }
        if (next()) {
            boolean more = true;
            while (more) {
                more = (Raw.load(at) & Layout.MESSAGE) != 0 && next();
            }
            if (at != NOWHERE) {
                putBack();
            }
        }
    }

    @Override
    public @Nullable Lent lend() {
        return pin.lend(at - pin.memory().address());
    }

    @Override
    public void recover(InternalError error) {
        if (!pin.isCut()) {
            throw error;
        }
        fail("");
    }

    @Override
    public boolean prepareToSleep(boolean maySpin, @Nullable Bell bell) {
        try {
            if (at == NOWHERE) {
                return true;
            }
            if (hasWork() || (maySpin && spin.until(hasWork))) {
                return false;
            }
            if (!pin.askForWakeUp(bell) || hasWork()) {
                pin.stayAwake();
                return false;
            }
            return true;
        } catch (InternalError e) {
            recover(e);
            return true;
        }
    }

    @Override
    public boolean hasWork() {
        return Raw.load(at) != idle;
    }

    /** Takes up the wait for a block that could not be mapped. */
    void retry() {
        if (at == NOWHERE && pin.isStalled()) {
            watchPin();
        }
    }

    @Override
    public void close() {
        stop();
        pin.close();
    }

    /** Crosses to another block if need be, and reads an entry in full. */
    private boolean step() {
        try {
            for (int step = 0; step < MAX_STEPS; step++) {
                long word = Raw.load(at);
                if (word == idle) {
                    return false;
                }
                if (seal == 0) {
                    enterBlock(word);
                } else if (word == Layout.END) {
                    leaveBlock();
                    awaited = true;
                    finishBatch(0);
                } else {
                    read(word);
                    return true;
                }
            }
            return fail("its blocks lead nowhere");
        } catch (MalformedException e) {
            return fail(String.valueOf(e.getMessage()));
        }
    }

    private void read(long word) throws MalformedException {
        boolean isExtended = (word & Layout.EXTENDED) != 0;
        long start = at + (isExtended ? Layout.LONG_HEADER : Layout.SHORT_HEADER);
        long length = word & Layout.SIZE;
        if ((word & Layout.MESSAGE) == 0 || length > seal - start) {
            throw new MalformedException("a message lies outside its block");
        }
        clock++;
        if (isExtended) {
            long jump = Raw.load(at + Layout.CLOCK) - clock;
            clock += jump;
            positionOffset += jump;
            sequenceOffset += jump;
            filterId = Raw.load(at + Layout.FILTER_ID);
        }
        extended = isExtended ? start : 0;
        timeMicros = Raw.load(at + Layout.TIME);
        size = length;
        type = (int) (word >>> Layout.TYPE_SHIFT);
        promised = (word & Layout.PROMISED) != 0;
        awaited = (word & (Layout.ACKNOWLEDGED | Layout.END)) != 0;
        trust(false);
        flags = (word - length) & ~Layout.EXTENDED;
        at = start + Layout.wholeWords(length);
    }

    private void enterBlock(long listed) throws MalformedException {
        long location = pin.enter(listed);
        if (location == 0) {
            if (pin.isStalled()) {
                stop();
            } else {
                watchPin();
            }
            return;
        }
        views = cache.enter(Layout.offsetOf(location));
        long start = pin.memory().address() + Layout.offsetOf(location);
        long last = start + Layout.lengthOf(location) - Long.BYTES;
        long number = Raw.load(start);
        inHistory = number == HistoryBlock.NUMBER;
        if (Raw.load(last) != number) {
            throw new MalformedException("a block is not whole");
        }
        positionOffset = clock + 1;
        sequenceOffset = clock - Raw.load(start + Layout.FIRST_SEQUENCE);
        published = Math.max(published, pin.firstSequence());
        seal = last;
        at = start + Layout.FIRST_ENTRY;
        idle = Layout.EMPTY;
    }

    private void leaveBlock() {
        pin.leave();
        watchPin();
    }

    private void watchPin() {
        seal = 0;
        trust(false);
        at = pin.watched();
        idle = pin.idleValue();
    }

    private void stop() {
        seal = 0;
        trust(false);
        at = NOWHERE;
        idle = 0;
    }

    /** Returns false. */
    private boolean fail(String reason) {
        stop();
        onFailure.accept(pin.isCut() ? "it was cut short while in use" : reason);
        return false;
    }

    /** Each look at a cache line that the publisher is filling stalls it, so a stream is faster from some distance. */
    private static void fallBehind(long messages) {
        long end = System.nanoTime() + Math.min(messages * PAUSE_NANOS, LONGEST_PAUSE_NANOS);
        while (System.nanoTime() - end < 0) {
            Thread.onSpinWait();
        }
    }
}
