package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.api.spi.Peer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The subscribers of one ring. The {@link RingWriter}'s monitor guards changes and scans; reading the seats needs none. */
final class Seats {
    private final ControlFile control;
    private volatile Seat[] taken = {};

    Seats(ControlFile control) {
        this.control = control;
    }

    Seat[] all() {
        return taken;
    }

    Seat add(Peer subscriber, long cursor) {
        reclaim();
        long occupied = 0;
        for (Seat seat : taken) {
            occupied |= 1L << seat.index;
        }
        if (occupied == -1) {
            throw new EcalException(
                    "the ring has room for " + ControlFile.SEATS + " subscribers; further ones use the memory file");
        }
        Seat seat = new Seat(control, Long.numberOfTrailingZeros(~occupied), subscriber, cursor);
        taken = Stream.concat(Arrays.stream(taken), Stream.of(seat)).toArray(Seat[]::new);
        return seat;
    }

    /** Frees the seats of subscribers that have left or died. */
    void reclaim() {
        for (Seat seat : taken) {
            if (seat.isVacated()) {
                taken = Arrays.stream(taken)
                        .filter(other -> !other.equals(seat))
                        .toArray(Seat[]::new);
                seat.close();
            }
        }
    }

    /** Reads every cursor, for the methods below, and returns the lowest. */
    long scan() {
        long lowest = Long.MAX_VALUE;
        for (Seat seat : taken) {
            seat.seen = seat.cursor();
            lowest = Math.min(lowest, seat.seen);
        }
        return lowest;
    }

    /** The one furthest behind among those that the publisher may wait for. */
    @Nullable
    Seat slowestServed() {
        Seat slowest = null;
        for (Seat seat : taken) {
            if ((slowest == null || seat.seen < slowest.seen) && seat.isServed()) {
                slowest = seat;
            }
        }
        return slowest;
    }

    boolean anyAttachedBelow(long position) {
        for (Seat seat : taken) {
            if (seat.seen < position && seat.isAttached()) {
                return true;
            }
        }
        return false;
    }

    boolean pins(long position) {
        for (Seat seat : taken) {
            if (seat.seen == position) {
                return true;
            }
        }
        return false;
    }

    /** The first position from {@code from} on whose entry a cursor of an earlier lap is pinning. */
    long firstPinnedFrom(long from, Generation generation) {
        long first = Long.MAX_VALUE;
        for (Seat seat : taken) {
            if (seat.seen >= generation.start && seat.seen < from) {
                first = Math.min(first, from + generation.index(seat.seen - from));
            }
        }
        return first;
    }

    void wake(long sleepers) {
        for (Seat seat : taken) {
            if ((sleepers & 1L << seat.index) != 0) {
                seat.wake();
            }
        }
    }

    void close() {
        List.of(taken).forEach(Seat::close);
        taken = new Seat[0];
    }
}
