package ecal.shm.ring;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.spi.DirectOutlet;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Outlet;
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadBuffer;
import ecal.api.spi.Peer;
import ecal.api.spi.ReceiveBuffer;
import ecal.api.spi.Recipient;
import ecal.shm.file.ShmFile;
import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A publisher's ring as the node sees it: the {@link RingWriter}, and the waiting and waking around it. */
final class RingOutlet implements DirectOutlet {
    /** A subscriber can be behind by this many blocks, besides those of the history. */
    private static final int BACKLOG_BLOCKS = 1000;

    /** A full ring waits for this fraction of itself, so that the two ends do not take turns message by message. */
    private static final int REFILL_FRACTION = 4;

    /** A wait of a nanosecond for this many bytes costs about a fiftieth of writing them. */
    private static final int BYTES_PER_NANO_OF_PATIENCE = 2048;

    private static final int PAUSES_BETWEEN_LOOKS = 128;

    /** Promised messages that follow each other more closely share one check of the subscribers' lives. */
    private static final long CHECK_MICROS = 200;

    private static final int TICKS_PER_IDLE_CHECK = 10;

    private final NodeContext node;
    private final OutletContext publisher;
    private final RingFile ring;
    private final AtomicLong lastClock = new AtomicLong();
    private final Blocks blocks;
    private final RingWriter writer;
    private final Attention attention;
    private final LayerOffer offer;
    private final CursorWait waiting = new CursorWait();
    private final AtomicBoolean cut = new AtomicBoolean();
    private volatile @Nullable RingOutlet predecessor;

    /** Set if a wake-up may have failed, for the next tick to repeat. */
    private volatile boolean wakeAll;

    private long lastCheckMicros;
    private long clockAtLastTick;
    private int ticks;

    RingOutlet(NodeContext node, OutletContext publisher, String name) {
        this.node = node;
        this.publisher = publisher;
        int history = publisher.options().history();
        ring = RingFile.create(
                name,
                (int) Layout.powerOfTwo(history + BACKLOG_BLOCKS),
                node.configuration().shmFileMode());
        try {
            blocks = new Blocks(ring, history, lastClock);
        } catch (RuntimeException | Error e) {
            ring.close();
            throw e;
        }
        writer = new RingWriter(blocks, lastClock);
        attention = new Attention(ring.control);
        offer = new LayerOffer(Layer.RING, List.of(name), 0, 0);
    }

    @Override
    public LayerOffer offer() {
        return offer;
    }

    @Override
    public Recipient add(Peer subscriber) {
        WakeFile wakeFile = WakeFile.open(subscriber.offer().token())
                .orElseThrow(() -> new EcalException("the subscriber's wake file has gone"));
        try {
            return new Subscriber(blocks.seat(subscriber.pairing(), wakeFile));
        } catch (RuntimeException | Error e) {
            wakeFile.close();
            throw e;
        }
    }

    @Override
    public boolean isSuperseded() {
        return isCut() || !ShmFile.exists(ring.file.name());
    }

    @Override
    public Runnable succeed(Outlet former) {
        predecessor = (RingOutlet) former;
        return this::inheritHistory;
    }

    @Override
    public boolean awaitRoom(long size, PublisherOptions options) {
        try {
            return writer.hasRoom(size, options) || cut.get() || makeRoom(size, options);
        } catch (EcalException | InternalError e) {
            if (isCut()) {
                return true;
            }
            throw e;
        }
    }

    /** {@link #awaitRoom} has reserved it. */
    @Override
    public PayloadBuffer claim(long size) {
        return cut.get() ? new PayloadBuffer(ReceiveBuffer.allocate(size)) : writer.buffer();
    }

    @Override
    public boolean commit(MessageHeader header) {
        return send(header, null);
    }

    @Override
    public void abort() {}

    @Override
    public boolean publish(MessageHeader header, MemorySegment payload) {
        return send(header, payload);
    }

    @Override
    public boolean hasRoom(long size) {
        return writer.hasRoom(size) && isInOrder();
    }

    @Override
    public boolean append(MemorySegment payload, long clock, long timeMicros, long filterId) {
        try {
            writer.append(payload, clock, timeMicros, filterId);
            return isUneventful(writer.isReliable(), timeMicros);
        } catch (InternalError e) {
            if (isCut()) {
                return false;
            }
            throw e;
        }
    }

    @Override
    public boolean isInOrder() {
        return !cut.get();
    }

    @Override
    public void tidy() {
        boolean active = clockAtLastTick != lastClock.get();
        clockAtLastTick = lastClock.get();
        if ((!active && ++ticks % TICKS_PER_IDLE_CHECK != 0 && !wakeAll) || isCut()) {
            return;
        }
        boolean wake = wakeAll;
        wakeAll = false;
        for (Seat seat : blocks.seats()) {
            seat.lookAtState();
            seat.checkLife();
            if (wake) {
                seat.wake();
            }
        }
        blocks.tidy();
        if (!active && blocks.holdsLatestInVain()) {
            publisher.betweenSends(writer::rest);
        }
    }

    @Override
    public void withdraw() {
        ShmFile.unlink(ring.file.name());
    }

    /** Subscribers have the file open, and need nothing more from us to read on. */
    @Override
    public void close() {
        blocks.close();
        ring.close();
    }

    private boolean send(MessageHeader header, @Nullable MemorySegment payload) {
        if (cut.get()) {
            return false;
        }
        try {
            if (payload == null) {
                writer.commit(header);
            } else {
                writer.copy(header, payload);
            }
            return isUneventful(header.isPromised(), header.timeMicros()) || isInOrder();
        } catch (InternalError e) {
            if (isCut()) {
                return false;
            }
            throw e;
        }
    }

    /** Does what must follow a message, and returns whether that was nothing. */
    private boolean isUneventful(boolean promised, long timeMicros) {
        boolean calm = attention.isCalm();
        if (!calm) {
            attend();
        }
        if (promised && Math.abs(timeMicros - lastCheckMicros) >= CHECK_MICROS) {
            checkLives(timeMicros);
            return false;
        }
        return calm;
    }

    private void attend() {
        if (Words.getVolatile(ring.control, Layout.ATTENTION) != Layout.CALLED && isCut()) {
            return;
        }
        attention.answer();
        try {
            for (Seat seat : blocks.seats()) {
                seat.wakeIfAsleep();
                seat.lookAtState();
            }
        } catch (OutOfMemoryError _) {
            wakeAll = true;
        }
    }

    private void checkLives(long timeMicros) {
        lastCheckMicros = timeMicros;
        for (Seat seat : blocks.seats()) {
            seat.checkLife();
        }
        boolean _ = isCut();
    }

    private boolean makeRoom(long size, PublisherOptions options) {
        inheritHistory();
        if (size >= BYTES_PER_NANO_OF_PATIENCE * 100 && options.zeroCopy()) {
            // The last buffer is the one that a partial write can use, and it is often about to be released.
            CursorWait.spinPast(blocks.seats(), lastClock.get(), size / BYTES_PER_NANO_OF_PATIENCE);
        }
        for (Seat obstacle = writer.reserve(size, options);
                obstacle != null;
                obstacle = writer.reserve(size, options)) {
            long cursor = obstacle.liveCursor();
            long goal = cursor + Math.max(1, (lastClock.get() + 1 - cursor) / REFILL_FRACTION);
            if (!awaitCursor(obstacle, goal, PAUSES_BETWEEN_LOOKS)) {
                return false;
            }
            if (cut.get()) {
                break;
            }
        }
        return true;
    }

    /** Waits for a short while at most, and returns false if the send's patience was at an end already. */
    private boolean awaitCursor(Seat seat, long goal, int pauses) {
        if (!waiting.await(seat, goal, pauses, publisher.patience())) {
            return false;
        }
        if (seat.liveCursor() < goal && !isCut()) {
            seat.checkLife();
        }
        return true;
    }

    /** A ring that has lost its name passes its history on, so that new subscribers get it. */
    private void inheritHistory() {
        RingOutlet former = predecessor;
        if (former == null) {
            return;
        }
        predecessor = null;
        if (publisher.options().history() == 0 || former.isCut()) {
            return;
        }
        MessageHeader header = new MessageHeader(0);
        PublisherOptions options = publisher.options().reliability(Reliability.BEST_EFFORT);
        HistoryReader.read(former.blocks, message -> {
            header.set(
                    message.payload().byteSize(), message.clock(), message.timeMicros(), message.filterId(), 0, false);
            writer.reserve(header.size(), options);
            send(header, message.payload());
        });
    }

    private boolean isCut() {
        if (!cut.get() && ring.isCut() && !cut.getAndSet(true)) {
            node.report(
                    new EcalException(
                            "The ring of topic '" + publisher.topic() + "', /dev/shm/" + ring.file.name()
                                    + ", was cut short while in use, and the messages in it are lost; its subscribers move to a new one"));
        }
        return cut.get();
    }

    private final class Subscriber implements Recipient {
        private final Seat seat;

        Subscriber(Seat seat) {
            this.seat = seat;
        }

        @Override
        public boolean isAttached() {
            if (!seat.isGone() && !isCut()) {
                seat.lookAtState();
            }
            return seat.isServed();
        }

        /** One that has not opened the file before its name was removed never will. */
        @Override
        public boolean isGone() {
            return seat.isGone() || cut.get() || (!seat.isAttached() && isSuperseded() && !isAttached());
        }

        @Override
        public boolean confirm(MessageHeader header) {
            return !cut.get() && (header.acknowledgeNanos() == 0 ? seat.isServed() : awaitHandled(header.clock()));
        }

        @Override
        public void close() {
            blocks.unseat(seat);
        }

        private boolean awaitHandled(long clock) {
            if (seat.liveCursor() <= seat.overdue) {
                return false;
            }
            boolean waiting = true;
            while (waiting && seat.liveCursor() <= clock) {
                waiting = seat.isServed() && !cut.get() && awaitCursor(seat, clock + 1, 0);
            }
            if (seat.liveCursor() > clock) {
                return true;
            }
            seat.overdue = clock;
            return false;
        }
    }
}
