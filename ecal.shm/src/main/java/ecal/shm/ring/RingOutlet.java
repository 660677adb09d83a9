package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.spi.InPlaceOutlet;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadBuffer;
import ecal.api.spi.Peer;
import ecal.api.spi.Recipient;
import ecal.shm.file.ShmFile;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A publisher's ring as the node sees it: the {@link RingWriter}, and the waiting that reliability and acknowledgement add. */
final class RingOutlet implements InPlaceOutlet {
    /** How long a wait goes without a look at the subscriber's life and the publisher's closing. */
    private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private static final long LINGER_PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(100);
    /** A full ring waits for this fraction of itself, so that the two ends do not take turns message by message. */
    private static final int REFILL_FRACTION = 4;
    /** A wait of a nanosecond for this many bytes costs about a fiftieth of writing them. */
    private static final int BYTES_PER_NANO_OF_PATIENCE = 2048;

    private static final int PAUSES_BETWEEN_LOOKS = 128;

    private final OutletContext publisher;
    private final ControlFile control;
    private final RingWriter writer;
    private final LayerOffer offer;
    private final AdaptiveSpin spin = new AdaptiveSpin();
    private final CursorWatch watch = new CursorWatch();

    RingOutlet(OutletContext publisher, String name, int mode) {
        this.publisher = publisher;
        control = ControlFile.create(name, mode);
        try {
            writer = new RingWriter(control, publisher, mode);
        } catch (EcalException e) {
            ShmFile.unlink(name);
            control.close();
            throw e;
        }
        offer = new LayerOffer(Layer.RING, List.of(name), 0, 0);
    }

    @Override
    public LayerOffer offer() {
        // Discovery asks for the offer in every round.
        writer.wakeOverlooked();
        return offer;
    }

    @Override
    public Recipient add(Peer subscriber) {
        Seat seat = writer.add(subscriber);
        return new Recipient() {
            @Override
            public void close() {
                writer.remove(seat);
            }
        };
    }

    @Override
    public boolean awaitRoom(long size, long timeoutNanos) {
        if (size >= BYTES_PER_NANO_OF_PATIENCE * 100 && publisher.options().zeroCopy()) {
            awaitLastBuffer(size / BYTES_PER_NANO_OF_PATIENCE);
        }
        Seat obstacle = reserve(size);
        return obstacle == null || awaitRoom(obstacle, size, System.nanoTime() + timeoutNanos);
    }

    /** {@link #awaitRoom} has reserved it. */
    @Override
    public PayloadBuffer claim(long size) {
        return writer.reservedBuffer();
    }

    @Override
    public void commit(MessageHeader header) {
        writer.publish(header);
    }

    @Override
    public void abort() {}

    @Override
    public void publish(MessageHeader header, MemorySegment payload) {
        writer.copyIn(payload);
        writer.publish(header);
    }

    @Override
    public boolean awaitAcknowledgement(long deadline) {
        long goal = writer.position();
        boolean all = true;
        for (Seat seat : writer.seats()) {
            if (seat.isServed() && (seat.cursor() <= seat.overdue || !awaitCursor(seat, goal, deadline, 0))) {
                seat.overdue = seat.cursor() <= seat.overdue ? seat.overdue : goal - 1;
                all = false;
            }
        }
        return all;
    }

    /** A subscriber that has mapped every generation needs nothing more from us. */
    @Override
    public void linger(long deadline) {
        for (Seat seat : writer.seats()) {
            while (seat.isServed()
                    && control.mappedGeneration(seat.index) < control.newestGeneration()
                    && System.nanoTime() - deadline < 0) {
                LockSupport.parkNanos(LINGER_PAUSE_NANOS);
                seat.checkLiveness();
            }
        }
    }

    @Override
    public void tidy() {
        writer.reclaimSeats();
    }

    @Override
    public void withdraw() {
        writer.withdraw();
    }

    @Override
    public void close() {
        writer.close();
    }

    private @Nullable Seat reserve(long size) {
        try {
            return writer.reserve(size);
        } catch (EcalException e) {
            throw new EcalException(
                    "Cannot send " + size + " bytes on topic '" + publisher.topic() + "': " + e.getMessage(), e);
        }
    }

    private boolean awaitRoom(Seat first, long size, long deadline) {
        for (Seat obstacle = first; obstacle != null; obstacle = reserve(size)) {
            long now = System.nanoTime();
            if (now - deadline >= 0 || mustGiveUp()) {
                return false;
            }
            Geometry geometry = writer.geometry();
            long goal = obstacle.seen + (geometry.isPooled() ? 1 : geometry.entries() / REFILL_FRACTION);
            awaitCursor(obstacle, goal, now + Math.min(deadline - now, ROUND_NANOS), PAUSES_BETWEEN_LOOKS);
        }
        return true;
    }

    /** The buffer of the last message is the one that a partial write can use, and it is often about to be released. */
    private void awaitLastBuffer(long patienceNanos) {
        long goal = writer.position();
        for (Seat seat : writer.seats()) {
            if (seat.cursor() == goal - 1) {
                long deadline = System.nanoTime() + patienceNanos;
                while (seat.cursor() < goal) {
                    if (System.nanoTime() - deadline > 0) {
                        return;
                    }
                    Thread.onSpinWait();
                }
            }
        }
    }

    /** Returns false if the cursor is short of the goal, and its subscriber has not left in good order. */
    private boolean awaitCursor(Seat seat, long goal, long deadline, int pauses) {
        if (seat.cursor() >= goal || spin.until(watch.of(seat, goal, pauses))) {
            return true;
        }
        while (seat.isServed() && !mustGiveUp()) {
            long left = deadline - System.nanoTime();
            control.awaitCursor(seat.index, goal, Math.clamp(left, 0, ROUND_NANOS));
            if (seat.cursor() >= goal) {
                return true;
            }
            seat.checkLiveness();
            if (left <= ROUND_NANOS && deadline - System.nanoTime() <= 0) {
                break;
            }
        }
        return seat.cursor() >= goal;
    }

    private boolean mustGiveUp() {
        return !publisher.isOpen() || Thread.currentThread().isInterrupted();
    }

    /** One reused condition, so that waiting allocates nothing. */
    private static final class CursorWatch implements BooleanSupplier {
        private @Nullable Seat seat;
        private long goal;
        private int pauses;

        CursorWatch of(Seat watched, long newGoal, int newPauses) {
            seat = watched;
            goal = newGoal;
            pauses = newPauses;
            return this;
        }

        /** Each look takes the cursor's cache line from the subscriber, which a long wait should seldom do. */
        @Override
        public boolean getAsBoolean() {
            for (int i = 0; i < pauses; i++) {
                Thread.onSpinWait();
            }
            return Objects.requireNonNull(seat).cursor() >= goal;
        }
    }
}
