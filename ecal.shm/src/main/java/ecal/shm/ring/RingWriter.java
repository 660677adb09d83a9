package ecal.shm.ring;

import ecal.api.config.Reliability;
import ecal.api.core.EcalException;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadBuffer;
import ecal.api.spi.Peer;
import ecal.shm.file.ShmFile;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The publisher's half of the protocol: finds a slot that no subscriber can be reading, and publishes it.
 *
 * <p>A cursor claims every message from its position on. To take claimed messages back, the publisher raises the floor
 * over them and then reads the cursors again, whereas a subscriber stores its cursor and then reads the floor. So either
 * the subscriber sees that its message is revoked, or the publisher sees the cursor on it. Such a message is pinned, and
 * the publisher goes around it.
 *
 * <p>Cursors are read only when the room that the last scan found is used up. That part runs under this object's
 * monitor, which is how discovery can add a subscriber in the middle of a burst.
 */
final class RingWriter {
    /** Revoking many messages at once spares a scan for each. */
    private static final int REVOKED_FRACTION = 8;

    private final ControlFile control;
    private final Seats seats;
    private final OutletContext publisher;
    private final int mode;
    private final History history;
    private final Waker waker;
    private final Deque<WrittenGeneration> generations = new ArrayDeque<>();
    /** The position after the last message, for discovery. */
    private final AtomicLong head = new AtomicLong(1);

    private final LongPredicate isFree = this::isFree;
    private WrittenGeneration current;
    private long position = 1;
    private int slot;
    /** Up to here, a payload of up to {@link #unscannedCapacity} needs no look at the cursors. */
    private long limit;

    private long unscannedCapacity;
    private long floor = 1;
    /** The oldest position that, at the last scan, a subscriber or the history wanted. */
    private long wanted = 1;

    private boolean withdrawn;

    RingWriter(ControlFile control, OutletContext publisher, int mode) {
        this.control = control;
        this.publisher = publisher;
        this.mode = mode;
        seats = new Seats(control);
        waker = new Waker(control, seats);
        history = new History(publisher.options().history());
        control.setFloor(floor);
        current = create(1, Geometry.of(0, 0, publisher.options(), history.depth()), 0);
    }

    Seat[] seats() {
        return seats.all();
    }

    /** The position of the next message. */
    long position() {
        return position;
    }

    Geometry geometry() {
        return current.file.geometry;
    }

    synchronized Seat add(Peer subscriber) {
        if (control.isCut() || current.file.isCut()) {
            throw new EcalException("the ring was cut short while in use; further subscribers use the memory file");
        }
        return seats.add(subscriber, Math.max(history.start(head.get()), Math.max(floor, wanted)));
    }

    /** Wakes a subscriber that has a message and is asleep all the same, should the {@link Waker}'s premise ever fail. */
    synchronized void wakeOverlooked() {
        if (!generations.isEmpty() && control.isStreaming()) {
            for (Seat seat : seats.all()) {
                if (seat.cursor() < head.get()) {
                    seat.wake();
                }
            }
        }
    }

    synchronized void remove(Seat seat) {
        if (!generations.isEmpty()) {
            seat.depart();
            seats.reclaim();
        }
    }

    /** A subscriber may leave its seat after its removal, and an idle publisher would never notice. */
    synchronized void reclaimSeats() {
        seats.reclaim();
    }

    /**
     * Finds the slot for the next message.
     *
     * @return null if there is one, or else the subscriber that a reliable publisher must wait for
     */
    @Nullable
    Seat reserve(long size) {
        if (position < limit && size <= unscannedCapacity) {
            current.file.prepare(position);
            slot = current.file.index(position);
            return null;
        }
        return reserveAfterScan(size);
    }

    PayloadBuffer reservedBuffer() {
        return current.buffer(slot);
    }

    /** Fills the reserved slot. */
    void copyIn(MemorySegment payload) {
        current.copyIn(slot, payload);
    }

    void publish(MessageHeader header) {
        current.file.publish(position, header, slot);
        if (limit == 0) {
            current.recordMessage(slot, position);
        }
        history.record(position);
        head.setRelease(++position);
        waker.afterMessage();
        if (header.size() > Generation.LINE && position < limit) {
            current.file.preparePayload(position, header.size());
        }
    }

    synchronized void withdraw() {
        withdrawn = true;
        ShmFile.unlink(control.name());
        generations.forEach(WrittenGeneration::unlink);
    }

    synchronized void close() {
        withdraw();
        generations.forEach(WrittenGeneration::close);
        generations.clear();
        seats.close();
        control.close();
    }

    private synchronized @Nullable Seat reserveAfterScan(long size) {
        seats.reclaim();
        if (size > geometry().capacity()) {
            Geometry grown = Geometry.of(size, geometry().entries(), publisher.options(), history.depth());
            moveTo(grown, size);
        }
        while (true) {
            wanted = Math.min(seats.scan(), history.start(head.get()));
            if (current.file.lossless && seats.anyAttachedBelow(floor)) {
                // That subscriber does not look at the floor, so nothing here may ever be overwritten again.
                moveTo(geometry(), 0);
            }
            retireGenerations();
            long obstacle = findEntry();
            if (obstacle == 0 && geometry().isPooled()) {
                obstacle = findBuffer(size);
            }
            if (obstacle == 0) {
                return null;
            }
            Seat slowest = seats.slowestServed();
            boolean needed = slowest != null && slowest.seen <= obstacle;
            if (needed && tryDeepen()) {
                continue;
            }
            boolean reliable = isReliable();
            if (needed && reliable) {
                return slowest;
            }
            revoke(obstacle, reliable && slowest != null ? slowest.seen : Long.MAX_VALUE);
        }
    }

    /** Moves on to a position whose entry is free, and returns 0; or returns the message that is in the way. */
    private long findEntry() {
        Generation file = current.file;
        int entries = file.geometry.entries();
        long reusableBelow = Math.max(Math.max(wanted, floor), file.start);
        while (position - entries < reusableBelow) {
            if (seats.firstPinnedFrom(position, file) != position) {
                slot = file.index(position);
                limit = file.geometry.isPooled()
                        ? 0
                        : Math.min(reusableBelow + entries, seats.firstPinnedFrom(position, file));
                unscannedCapacity = file.geometry.capacity();
                return 0;
            }
            file.skip(position++);
        }
        return position - entries;
    }

    /** Chooses a buffer of the pool, and returns 0; or returns the message that is in the way. */
    private long findBuffer(long size) {
        slot = current.findFree(isFree);
        if (slot != WrittenGeneration.NONE) {
            current.provide(slot, size);
            return 0;
        }
        long oldest = current.oldestFrom(floor);
        boolean revocable = oldest < history.start(head.get());
        if (revocable && !current.mayGrow(size, publisher.options().ringBytes(), history.depth())) {
            return oldest;
        }
        try {
            slot = current.addBuffer(size);
            return 0;
        } catch (EcalException noMemory) {
            if (revocable) {
                return oldest;
            }
            throw noMemory;
        }
    }

    private boolean isReliable() {
        return publisher.options().reliability() == Reliability.RELIABLE;
    }

    private boolean isFree(long message) {
        return message < wanted || (message < floor && !seats.pins(message));
    }

    private void revoke(long obstacle, long protectedFrom) {
        int batch = geometry().isPooled() ? 1 : geometry().entries() / REVOKED_FRACTION;
        long highest = Math.min(protectedFrom, history.start(head.get()));
        floor = Math.max(obstacle + 1, Math.min(obstacle + batch, highest));
        control.setFloor(floor);
        limit = 0;
    }

    /** A ring starts small, and gets deeper only when a subscriber falls a whole lap behind. */
    private boolean tryDeepen() {
        try {
            Optional<Geometry> deeper = geometry().deepened(publisher.options());
            deeper.ifPresent(geometry -> moveTo(geometry, 0));
            return deeper.isPresent();
        } catch (EcalException _) {
            // Without memory for more, the ring works as it does at its full depth.
            return false;
        }
    }

    private void moveTo(Geometry geometry, long size) {
        WrittenGeneration old = current;
        current = create(old.file.number + 1, geometry, size);
        limit = 0;
        old.file.end(position);
        publisher.offerChanged();
    }

    private WrittenGeneration create(long number, Geometry geometry, long size) {
        boolean lossless = isReliable() && !geometry.isPooled() && !seats.anyAttachedBelow(floor);
        WrittenGeneration created =
                new WrittenGeneration(control.generationName(number), number, geometry, position, lossless, mode);
        if (geometry.isPooled()) {
            try {
                // A ring never narrows again, so a message for which there is no memory must not widen it.
                created.addBuffer(size);
            } catch (EcalException e) {
                created.unlink();
                created.close();
                throw e;
            }
        }
        if (withdrawn) {
            created.unlink();
        }
        generations.add(created);
        control.setGenerations(generations.getFirst().file.number, number);
        return created;
    }

    /** A subscriber that is still reading a retired generation keeps its own mapping, which nobody writes to again. */
    private void retireGenerations() {
        while (generations.size() > 1 && generations.getFirst().file.endsBy(Math.max(wanted, floor))) {
            WrittenGeneration retired = generations.removeFirst();
            control.setGenerations(retired.file.number + 1, current.file.number);
            retired.unlink();
            retired.close();
        }
    }
}
