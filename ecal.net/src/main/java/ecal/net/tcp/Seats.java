package ecal.net.tcp;

import ecal.api.spi.OutletContext;
import ecal.api.spi.Peer;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The {@link Seat seats} of a publisher's Java subscribers. Thread-safe. */
final class Seats {
    /** Of subscribers that have lost their seat without a word, so many get what they are owed if they return. */
    private static final int MOST_ABSENT = 32;

    private static final long ABSENCE_NANOS = TimeUnit.MINUTES.toNanos(5);

    private final OutletContext publisher;
    private final OutgoingFrame frame;

    private final SequencedMap<Long, Owed> absent = new LinkedHashMap<>();
    private volatile Seat[] seats = {};

    private record Owed(Seat seat, long since) {}

    Seats(OutletContext publisher, OutgoingFrame frame) {
        this.publisher = publisher;
        this.frame = frame;
    }

    /** The array must not be changed. */
    Seat[] all() {
        return seats;
    }

    synchronized Seat add(Peer subscriber) {
        Owed owed = absent.remove(subscriber.id().number());
        Seat seat = new Seat(
                subscriber,
                publisher,
                frame,
                owed == null ? new Replay() : owed.seat().handOver(),
                this::remove);
        seats = Stream.concat(Stream.of(seats), Stream.of(seat)).toArray(Seat[]::new);
        return seat;
    }

    /** Returns false for a subscriber that is not, or no longer, expected. */
    boolean join(Downstream connection, Handshake.Request request) {
        return Stream.of(seats)
                .anyMatch(
                        seat -> seat.peer.pairing() == request.pairing() && seat.resume(connection, request.reached()));
    }

    synchronized void tidy() {
        absent.values().removeIf(owed -> System.nanoTime() - owed.since() > ABSENCE_NANOS);
    }

    private synchronized void remove(Seat seat) {
        seats = Stream.of(seats).filter(other -> !other.equals(seat)).toArray(Seat[]::new);
        if (seat.owedBytes() > 0) {
            absent.put(seat.peer.id().number(), new Owed(seat, System.nanoTime()));
        }
        if (absent.size() > MOST_ABSENT) {
            absent.pollFirstEntry();
        }
    }
}
