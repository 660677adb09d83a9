package ecal.shm.ring;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.EcalException;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.PayloadBuffer;
import ecal.api.spi.ReceiveBuffer;
import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Appends messages to a ring. For the sender only. */
final class RingWriter {
    /** An entry's header, its padding, and the word after it. */
    private static final int ENTRY_OVERHEAD = Layout.LONG_HEADER + 2 * Long.BYTES;

    private static final int LARGE_PAYLOAD = Layout.FIRST_ENTRY + Layout.LONG_HEADER;

    /** A ring is so many blocks deep at least, so that revoking one costs a small part of it. */
    private static final int LEAST_BLOCKS = 8;

    /** Blocks start small, and double while they fill faster than this or pile up. */
    private static final long BUSY_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    private static final long LEAST_LONGEST_BLOCK = 64 << 10;

    private final Blocks blocks;
    private final AtomicLong lastClock;

    /** Where small messages are produced. One copy in a burst is cheaper than sharing cache lines while they fill. */
    private @Nullable PayloadBuffer staging;

    private @Nullable PublisherOptions options;
    private @Nullable Block open;
    private @Nullable Block reserved;
    private MemorySegment memory = MemorySegment.NULL;
    private long offset;
    private long end;

    /** The clock that the next entry need not state; none at the start of a block. */
    private long impliedClock;

    /** The flags of a message that asks for no acknowledgement. */
    private long plainFlags;

    private long written;

    /** Until so many are written, no message needs a look at the subscribers. */
    private long limit;

    private long blockLength = Layout.PAGE;
    private long blockOpened;

    RingWriter(Blocks blocks, AtomicLong lastClock) {

        this.blocks = blocks;
        this.lastClock = lastClock;
    }

    /** Whether the next message needs no {@link #reserve}. */
    @SuppressWarnings("ReferenceEquality") // Options have no equality of their own.
    boolean hasRoom(long size, PublisherOptions wanted) {
        return wanted == options && hasRoom(size);
    }

    /** The same with the options of the last message. */
    boolean hasRoom(long size) {
        return written < limit && size <= Layout.MAX_SMALL && offset + size <= end;
    }

    boolean isReliable() {
        return (plainFlags & Layout.PROMISED) != 0;
    }

    /**
     * Makes room for the next message.
     *
     * @return null if there is some, or else the subscriber that a reliable publisher must wait for
     * @throws EcalException if there is no memory
     */
    @Nullable
    Seat reserve(long size, PublisherOptions wanted) {
        boolean small = size <= Layout.MAX_SMALL;
        boolean reliable = wanted.reliability() == Reliability.RELIABLE;
        int depth = Blocks.depth(small, wanted);
        int perBlock = depth / LEAST_BLOCKS;
        synchronized (blocks) {
            limit = 0;
            options = wanted;
            plainFlags = Layout.MESSAGE | (reliable ? Layout.PROMISED : 0);
            unreserve();
            Block block = open;
            if (block != null
                    && (!small
                            || offset + size > end
                            || block.reliable != reliable
                            || written - block.messagesBefore >= perBlock)) {
                closeBlock(block);
            }
            blocks.collect();
            Seat slowest = reliable ? blocks.slowest() : null;
            long room = slowest == null ? depth : depth - blocks.unread(slowest, written);
            if (slowest != null && (room <= 0 || slowest.lastKept != null)) {
                return slowest;
            }
            if (open == null) {
                long length = small
                        ? nextBlockLength(size, perBlock, wanted)
                        : LARGE_PAYLOAD + Layout.wholeWords(size) + Long.BYTES;
                block = blocks.obtain(length, small, written, wanted);
                if (block == null) {
                    return Objects.requireNonNull(blocks.slowest());
                }
                block.reliable = reliable;
                if (!small) {
                    reserved = block;
                    return null;
                }
                openBlock(block);
            }
            limit = Math.min(written + room, Objects.requireNonNull(open).messagesBefore + perBlock);
            return null;
        }
    }

    /** Where to produce the message for which room was made. */
    PayloadBuffer buffer() {
        Block block = reserved;
        if (block == null) {
            if (staging == null) {
                staging = new PayloadBuffer(ReceiveBuffer.allocate(Layout.MAX_SMALL));
            }
            return staging;
        }
        if (block.buffer == null) {
            block.buffer = new PayloadBuffer(
                    block.memory.asSlice(block.offset + LARGE_PAYLOAD, block.capacity - LARGE_PAYLOAD));
        }
        return block.buffer;
    }

    /** Publishes what was produced in {@link #buffer()}. */
    void commit(MessageHeader header) {
        Block block = reserved;
        if (block == null) {
            append(header, buffer().contents());
            return;
        }
        long entry = block.offset + Layout.FIRST_ENTRY;
        Words.set(block.memory, entry, flags(header) | Layout.EXTENDED | Layout.END);
        Words.set(block.memory, entry + Layout.TIME, header.timeMicros());
        Words.set(block.memory, entry + Layout.CLOCK, header.clock());
        Words.set(block.memory, entry + Layout.FILTER_ID, header.filterId());
        blocks.publish(block);
        synchronized (blocks) {
            reserved = null;
            blocks.enlist(block, written++, header.clock() + 1);
            lastClock.setRelease(header.clock());
        }
    }

    /** Publishes a copy of a payload for which room was made. */
    void copy(MessageHeader header, MemorySegment payload) {
        if (reserved == null) {
            append(header, payload);
        } else {
            buffer().overwrite(header.size()).copyFrom(payload);
            commit(header);
        }
    }

    /** Lets go of the sender's last block, so that its memory can be given back. */
    void rest() {
        synchronized (blocks) {
            unreserve();
            // A sole sender may be appending to it right now.
            if (open != null && options != null && !options.singleThreaded()) {
                closeBlock(open);
            }
            blocks.forgetLatest();
        }
    }

    /** Publishes a small message with the options of the last one. */
    void append(MemorySegment payload, long clock, long timeMicros, long filterId) {
        append(plainFlags | payload.byteSize(), payload, clock, timeMicros, filterId);
    }

    private void append(MessageHeader header, MemorySegment payload) {
        append(flags(header), payload, header.clock(), header.timeMicros(), header.filterId());
    }

    private void append(long flags, MemorySegment payload, long clock, long timeMicros, long filterId) {
        MemorySegment target = memory;
        long entry = offset;
        long word = flags;
        long start = entry + Layout.SHORT_HEADER;
        if (clock != impliedClock || filterId != 0) {
            word |= Layout.EXTENDED;
            start = entry + Layout.LONG_HEADER;
            Words.set(target, entry + Layout.CLOCK, clock);
            Words.set(target, entry + Layout.FILTER_ID, filterId);
        }
        long size = payload.byteSize();
        long next = start + Layout.wholeWords(size);
        Words.set(target, next, Layout.EMPTY);
        Words.copy(payload, target, start);
        Words.set(target, entry + Layout.TIME, timeMicros);
        Words.setRelease(target, entry, word);
        offset = next;
        written++;
        impliedClock = clock + 1;
        lastClock.setRelease(clock);
    }

    private static long flags(MessageHeader header) {
        return Layout.MESSAGE
                | header.size()
                | (header.isPromised() ? Layout.PROMISED : 0)
                | (header.acknowledgeNanos() > 0 ? Layout.ACKNOWLEDGED : 0);
    }

    private void unreserve() {
        if (reserved != null) {
            blocks.giveBack(reserved);
            reserved = null;
        }
    }

    private long nextBlockLength(long size, int messages, PublisherOptions wanted) {
        long sinceLast = System.nanoTime() - blockOpened;
        long longest = Math.max(LEAST_LONGEST_BLOCK, Layout.powerOfTwo(wanted.ringBytes() / 256));
        long useful = Layout.wholePages(
                Layout.FIRST_ENTRY + 2 * ENTRY_OVERHEAD + messages * (Layout.SHORT_HEADER + Layout.wholeWords(size)));
        long affordable = Math.max(Layout.PAGE, Long.highestOneBit(wanted.ringBytes() / (2 * LEAST_BLOCKS)));
        if (sinceLast < BUSY_NANOS || blocks.backlog() >= LEAST_BLOCKS) {
            blockLength *= 2;
        } else if (sinceLast > 32 * BUSY_NANOS) {
            blockLength /= 2;
        }
        blockLength = Math.clamp(blockLength, Layout.PAGE, Math.min(longest, affordable));
        return Math.min(blockLength, useful);
    }

    private void openBlock(Block block) {
        block.buffer = null;
        open = block;
        memory = block.memory;
        offset = block.offset + Layout.FIRST_ENTRY;
        end = block.offset + block.length - Long.BYTES - ENTRY_OVERHEAD;
        impliedClock = -1;
        blockOpened = System.nanoTime();
        Words.set(memory, offset, Layout.EMPTY);
        blocks.publish(block);
        blocks.enlist(block, written, Long.MAX_VALUE);
    }

    private void closeBlock(Block block) {
        Words.setRelease(memory, offset, Layout.END);
        block.endClock = lastClock.get() + 1;
        open = null;
        limit = 0;
    }
}
