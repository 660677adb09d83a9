package ecal.shm.ring;

import ecal.api.config.PublisherOptions;
import ecal.api.core.EcalException;
import ecal.api.spi.Cursor;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Outlet;
import ecal.api.spi.PayloadBuffer;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Appends messages to a ring. For whoever has the publisher's turn.
 *
 * <p>It writes through raw addresses. They stay valid because the ring is unmapped only between two sends, after which
 * the publisher's plan no longer has this outlet.
 */
final class RingWriter implements Outlet {
    /** An entry's header, its padding, and the word after it. */
    static final int ENTRY_OVERHEAD = Layout.LONG_HEADER + 2 * Long.BYTES;

    private static final int LARGE_PAYLOAD = Layout.FIRST_ENTRY + Layout.LONG_HEADER;
    private static final long NEVER = Long.MIN_VALUE;

    /** The sequence number of the next message. Other threads may read a stale one. */
    long written = 1;

    private final RingFile ring;
    private final Blocks blocks;
    private final Attention attention;
    private final CursorWait waiting;
    private final long attentionWord;

    /** The subscribers whose messages have started. */
    private Seat[] audience = {};

    /** While this word holds this value, a message is as good as confirmed: nothing is promised, or its one subscriber lives. */
    private long lifeline;

    private long alive = NEVER;

    /** The block that takes the next message. Subscribers find it once it has its first. */
    private @Nullable Block block;

    // Where the next entry starts, and where its payload must end.
    private long at;
    private long end;

    /** Until this sequence number, no message up to this size needs a look at the subscribers. */
    private long limit;

    private long largestShared;

    /** The limit once the block is listed. */
    private long allowed;

    /** Whether the next entry is of the same kind as the last. Under the same terms, clocks have no gap. */
    private boolean continues;

    private long flags;

    RingWriter(RingFile ring, Blocks blocks, CursorWait waiting) {
        this.ring = ring;
        this.blocks = blocks;
        this.waiting = waiting;
        attention = new Attention(ring, blocks);
        attentionWord = ring.control.address() + Layout.ATTENTION;
        lifeline = attentionWord;
    }

    @Override
    public boolean hasRoom(long size) {
        return written < limit && size <= largestShared && at + size <= end;
    }

    /** A small message is produced in private memory: one copy is cheaper than sharing cache lines while they fill. */
    @Override
    public @Nullable PayloadBuffer claim(long size) {
        Block own = block;
        if (own == null || own.shared) {
            return null;
        }
        if (own.buffer == null) {
            own.buffer =
                    new PayloadBuffer(own.memory.asSlice(own.offset + LARGE_PAYLOAD, own.capacity - LARGE_PAYLOAD));
        }
        return own.buffer;
    }

    @Override
    public boolean isAtomic() {
        return true;
    }

    @Override
    public void reconsider() {
        continues = false;
        limit = 0;
        alive = NEVER;
        lifeline = attentionWord;
    }

    /**
     * The stores must follow each other closely, or a spinning reader takes their cache line away between them. In one
     * piece, this is too long for the JIT to inline, so that it cannot run out of depth half way through.
     */
    @Override
    public boolean commit(MessageHeader header, MemorySegment payload) {
        long entry = at & Raw.ADDRESS;
        long size = payload.byteSize();
        long padded = (size + Long.BYTES - 1) & (Layout.SIZE - Long.BYTES + 1);
        try {
            if (continues) {
                Raw.store(entry + Layout.SHORT_HEADER + padded, Layout.EMPTY);
                Raw.copy(payload, entry + Layout.SHORT_HEADER, size);
                Raw.store(entry + Layout.TIME, header.timeMicros);
                Raw.release(entry, flags | size);
                at = entry + Layout.SHORT_HEADER + padded;
                written++;
                return true;
            }
            // The first message of a block, and any after a change, says more about itself.
            Block target = block;
            if (target == null) {
                return false;
            }
            flags = Layout.flags(header.promised, header.acknowledgeNanos > 0, header.type);
            Raw.store(entry + Layout.LONG_HEADER + padded, target.shared ? Layout.EMPTY : Layout.END);
            if (payload.address() != entry + Layout.LONG_HEADER) {
                // A partial write can no longer build on what the block held.
                target.buffer = null;
                Raw.copy(payload, entry + Layout.LONG_HEADER, size);
            }
            Raw.store(entry + Layout.TIME, header.timeMicros);
            Raw.store(entry + Layout.CLOCK, header.clock);
            Raw.store(entry + Layout.FILTER_ID, header.filterId);
            Raw.release(entry, flags | size | Layout.EXTENDED | (target.shared ? 0 : Layout.END));
            at = entry + Layout.LONG_HEADER + padded;
            continues = target.shared;
            alive = NEVER;
            if (!target.listed) {
                block = target.shared ? target : null;
                blocks.list(target, written);
                limit = allowed;
            }
            written++;
            return true;
        } catch (InternalError e) {
            return recover(e);
        }
    }

    @Override
    public boolean wake() {
        try {
            boolean undisturbed = attention.isCalm();
            alive = undisturbed && attention.isUnfenced() ? alive : NEVER;
            return undisturbed || attention.answer() || abandon();
        } catch (InternalError e) {
            return recover(e);
        }
    }

    /** The kernel breaks a process's lifeline as it dies, so that a promise needs neither a clock nor a system call. */
    @Override
    public boolean confirm(MessageHeader header) {
        // Keeps the loads behind the message in program order.
        VarHandle.releaseFence();
        return ((Raw.load(attentionWord) ^ Layout.CALM) | (Raw.load(lifeline) ^ alive)) == 0 || askSubscribers(header);
    }

    /** Gives a subscriber the history, and then every message from the next on. */
    void start(Seat seat, List<Cursor> history) {
        synchronized (blocks) {
            if (seat.hasStarted() || seat.hasDeparted() || ring.isCut()) {
                return;
            }
            leaveBlock();
            audience = Stream.concat(Arrays.stream(audience), Stream.of(seat)).toArray(Seat[]::new);
            try {
                seat.history = history.isEmpty() ? null : HistoryBlock.write(blocks, history, written);
            } finally {
                seat.start(blocks.nextNumber(), written);
            }
        }
    }

    void forget(Seat seat) {
        reconsider();
        audience = Arrays.stream(audience).filter(other -> !other.equals(seat)).toArray(Seat[]::new);
    }

    /** Lets go of the last block, so that its memory can be given back. */
    void rest() {
        synchronized (blocks) {
            leaveBlock();
            blocks.forgetLatest();
        }
    }

    private boolean askSubscribers(MessageHeader header) {
        if (!wake()) {
            return false;
        }
        boolean all = header.confirmation.getAsBoolean();
        if (!attention.isUnfenced()) {
            return all;
        }
        if (!header.promised) {
            lifeline = attentionWord;
            alive = Layout.CALM;
        } else if (all && header.acknowledgeNanos == 0 && audience.length == 1) {
            lifeline = audience[0].lifeline;
            alive = audience[0].alive;
        }
        return all;
    }

    @Override
    public boolean awaitRoom(long size, PublisherOptions wanted) {
        try {
            if (wanted.zeroCopy()) {
                waiting.spinForLastBuffer(audience, written - 1, size);
            }
            for (Seat obstacle = reserveSomehow(size, wanted);
                    obstacle != null;
                    obstacle = reserveSomehow(size, wanted)) {
                // A subscriber that sleeps has yet to let go of a block that was just closed.
                if (wake() && !waiting.awaitRoom(obstacle, written)) {
                    return false;
                }
            }
            return true;
        } catch (EcalException e) {
            if (!ring.isCut()) {
                throw e;
            }
            return !abandon();
        } catch (InternalError e) {
            return !recover(e);
        }
    }

    /** If there is no memory, the best-effort messages of the process's other rings give way. */
    private @Nullable Seat reserveSomehow(long size, PublisherOptions wanted) {
        try {
            return reserve(size, wanted);
        } catch (EcalException _) {
            Blocks.shedAll();
            return reserve(size, wanted);
        }
    }

    /** Returns null if there is room now, or else the subscriber that a reliable publisher must wait for. */
    private @Nullable Seat reserve(long size, PublisherOptions wanted) {
        if (ring.wasCut()) {
            abandon();
            return null;
        }
        synchronized (blocks) {
            limit = 0;

            Depth depth = blocks.depth(wanted);
            largestShared = blocks.largestShared();
            boolean shared = size <= largestShared;
            long perBlock = blocks.messagesPerBlock(size);
            Block open = block;
            if (open != null
                    && (!open.listed
                            || !shared
                            || at + size > end
                            || open.reliable != depth.reliable()
                            || written - open.first >= perBlock)) {
                leaveBlock();
            }
            blocks.collect(written);
            Seat slowest = depth.reliable() ? blocks.slowest() : null;
            long room = depth.messages(size) - (slowest == null ? 0 : written - slowest.cursor);
            if (slowest != null && (room <= 0 || slowest.lastKept != null)) {
                return slowest;
            }
            open = block;
            if (open != null) {
                limit = Math.min(written + room, open.first + perBlock);
                return null;
            }
            open = blocks.obtain(size, shared, perBlock, slowest);
            if (open == null) {
                return slowest;
            }
            block = open;
            at = open.memory.address() + open.offset + Layout.FIRST_ENTRY;
            end = at - Layout.FIRST_ENTRY + open.length - Long.BYTES - ENTRY_OVERHEAD;
            allowed = shared ? written + Math.min(room, perBlock) : 0;
            return null;
        }
    }

    private void leaveBlock() {
        Block left = block;
        block = null;
        limit = 0;
        continues = false;
        if (left != null && left.listed) {
            Raw.release(at, Layout.END);
            left.open = false;
        } else if (left != null) {
            blocks.giveBack(left);
        }
    }

    /** The one place for a file that was cut short: from now on, each message is refused. Returns false. */
    private boolean abandon() {
        block = null;
        limit = 0;
        continues = false;
        return false;
    }

    private boolean recover(InternalError error) {
        if (!ring.isCut()) {
            throw error;
        }
        return abandon();
    }
}
