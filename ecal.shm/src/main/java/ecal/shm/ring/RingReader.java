package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.api.spi.MalformedException;
import ecal.shm.file.ShmFile;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * The subscriber's half of the protocol that {@link RingWriter} describes. The cursor is stored and checked against the
 * floor before its message arrives, so that nothing but the entry is on the way of a message. For one thread at a time.
 */
final class RingReader implements AutoCloseable {
    /** No more positions can be skipped in a row than there are seats, but a lapped reader can land on several runs. */
    private static final int MAX_STEPS = 4096;

    private final ControlFile control;
    private final int seat;
    private final long pairing;

    private final MappedGenerations generations;
    private Generation generation;
    /** The last payload of each slot, so that a steady size allocates nothing. */
    private @Nullable MemorySegment[] payloads;

    private long cursor;

    /** Takes a message on the reader's thread; the payload is valid during the call. */
    @FunctionalInterface
    interface Handler {
        void handle(long clock, long timeMicros, long filterId, MemorySegment payload);
    }

    private RingReader(ControlFile control, int seat, long pairing, MappedGenerations generations)
            throws MalformedException {
        this.control = control;
        this.seat = seat;
        this.pairing = pairing;

        this.generations = generations;
        generation = generations.takeNext();
        payloads = new MemorySegment[generation.geometry.slots()];
        moveTo(Math.max(control.cursor(seat), generation.start));
    }

    /** Takes the seat that the publisher has assigned to a pairing. */
    static RingReader attach(String name, long pairing, int wakeBit) throws MalformedException {
        ControlFile control = ControlFile.open(name);
        for (int seat = 0; seat < ControlFile.SEATS; seat++) {
            if (control.changeState(seat, pairing, ControlFile.ASSIGNED, ControlFile.ATTACHED)) {
                control.setWakeBit(seat, wakeBit);
                MappedGenerations generations = new MappedGenerations(control, seat);
                try {
                    generations.catchUp();
                    return new RingReader(control, seat, pairing, generations);
                } catch (MalformedException | EcalException e) {
                    control.changeState(seat, pairing, ControlFile.ATTACHED, ControlFile.ASSIGNED);
                    generations.close();
                    control.close();
                    throw e;
                }
            }
        }
        control.close();
        throw ShmFile.failure("join", name, "it has no seat for this subscriber");
    }

    /** The one method that another thread may call at any time. */
    void mapNewGenerations() throws MalformedException {
        if (control.isCut() || generation.isCut()) {
            throw new MalformedException("it was cut short while in use");
        }
        generations.catchUp();
    }

    /** Whether {@link #poll} has something to do. */
    boolean hasWork() {
        return generation.hasReached(generation.entry(cursor), cursor) || generation.endsBy(cursor);
    }

    /** Hands over the next message, if there is one. */
    boolean poll(Handler handler) throws MalformedException {
        long entry = generation.entry(cursor);
        if (!generation.hasReached(entry, cursor)) {
            return generation.endsBy(cursor) && pollFurther(handler);
        }
        if (!generation.holds(entry, cursor)) {
            return pollFurther(handler);
        }
        handOver(entry, handler);
        return true;
    }

    /** Asks for a wake-up at the next message, and returns false if that has come already. */
    boolean prepareToSleep() {
        control.addSleeper(seat);
        if (control.isStreaming() ? hasWorkWithin(Waker.VISIBILITY_NANOS) : hasWork()) {
            control.removeSleeper(seat);
            return false;
        }
        return true;
    }

    /** How many messages can be waiting at most, which bounds the draining of a ring that is still being written. */
    long depth() {
        return 2L * generation.geometry.entries();
    }

    long generationNumber() {
        return generation.number;
    }

    @Override
    public void close() {
        try {
            control.changeState(seat, pairing, ControlFile.ATTACHED, ControlFile.LEFT);
            control.wakePublisher(seat, Long.MAX_VALUE);
        } catch (InternalError _) {
            // The file was cut short, so the publisher cannot hear of it.
        }
        generations.close();
        generation.close();
        control.close();
    }

    private boolean hasWorkWithin(long nanos) {
        long deadline = System.nanoTime() + nanos;
        while (!hasWork() && System.nanoTime() - deadline < 0) {
            Thread.onSpinWait();
        }
        return hasWork();
    }

    /** Passes skipped positions and the ends of generations. */
    private boolean pollFurther(Handler handler) throws MalformedException {
        for (int step = 0; step < MAX_STEPS; step++) {
            long entry = generation.entry(cursor);
            if (generation.endsBy(cursor)) {
                enterNextGeneration();
            } else if (!generation.hasReached(entry, cursor)) {
                return false;
            } else if (generation.holds(entry, cursor)) {
                handOver(entry, handler);
                return true;
            } else {
                moveTo(cursor + 1);
            }
        }
        throw new MalformedException("its entries lead nowhere");
    }

    private void handOver(long entry, Handler handler) throws MalformedException {
        MemorySegment payload = payload(entry);
        try {
            handler.handle(
                    generation.field(entry, Generation.CLOCK),
                    generation.field(entry, Generation.TIME),
                    generation.field(entry, Generation.FILTER_ID),
                    payload);
        } finally {
            advance();
        }
    }

    /** In the middle of a lossless burst there is no floor to heed, and the next message repeats a wake-up that is missed. */
    private void advance() {
        long next = cursor + 1;
        if (generation.lossless && generation.hasReached(generation.entry(next), next)) {
            cursor = next;
            control.advanceCursor(seat, next);
            control.wakePublisher(seat, next);
        } else {
            moveTo(next);
        }
    }

    private MemorySegment payload(long entry) throws MalformedException {
        long size = generation.field(entry, Generation.SIZE);
        // Without a pool, the payload's place does not depend on the entry, so the processor can fetch both at once.
        long slot =
                generation.geometry.isPooled() ? generation.field(entry, Generation.SLOT) : generation.index(cursor);
        if (slot < 0 || slot >= payloads.length) {
            throw new MalformedException("a message lies outside it");
        }
        MemorySegment last = payloads[(int) slot];
        return last != null && last.byteSize() == size ? last : newPayload((int) slot, size);
    }

    private MemorySegment newPayload(int slot, long size) throws MalformedException {
        if (size < 0 || size > generation.geometry.capacity()) {
            throw new MalformedException("a message is larger than its slot");
        }
        MemorySegment payload = generation.payload(slot, size);
        payloads[slot] = payload;
        return payload;
    }

    private void enterNextGeneration() throws MalformedException {
        Generation next = generations.takeNext();
        generation.close();
        generation = next;
        payloads = new MemorySegment[next.geometry.slots()];
        moveTo(Math.max(cursor, next.start));
    }

    /** Pins a position, or the oldest one after it that is not revoked. */
    private void moveTo(long position) {
        long next = position;
        do {
            cursor = next;
            control.setCursor(seat, next);
            next = control.floor();
        } while (next > cursor);
        control.wakePublisher(seat, cursor);
    }
}
