package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.api.spi.MalformedException;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The generations that a subscriber has mapped and not yet begun to read. Discovery maps them as soon as they are
 * announced, so that the publisher can close however far behind the subscriber is. Thread-safe.
 */
final class MappedGenerations implements AutoCloseable {
    /** A ring can only double its capacity or depth so often. */
    private static final int MAX_GENERATIONS = 128;

    private final ControlFile control;
    private final int seat;
    private final Deque<Generation> ahead = new ArrayDeque<>();
    private long newest;
    private boolean closed;

    MappedGenerations(ControlFile control, int seat) {
        this.control = control;
        this.seat = seat;
    }

    synchronized void catchUp() throws MalformedException {
        if (closed) {
            return;
        }
        long goal = control.newestGeneration();
        if (goal > MAX_GENERATIONS) {
            throw new MalformedException("it claims " + goal + " generations");
        }
        for (; newest < goal; newest++) {
            mapUnlessRetired(newest + 1);
        }
        control.setMappedGeneration(seat, newest);
    }

    /** The caller closes the result. */
    synchronized Generation takeNext() throws MalformedException {
        try {
            catchUp();
        } catch (EcalException e) {
            if (ahead.isEmpty()) {
                throw new MalformedException(
                        "the publisher has removed messages that were still unread (" + e.getMessage() + ")");
            }
        }
        if (ahead.isEmpty()) {
            throw new MalformedException("a generation has no successor");
        }
        return ahead.removeFirst();
    }

    @Override
    public synchronized void close() {
        closed = true;
        ahead.forEach(Generation::close);
        ahead.clear();
    }

    private void mapUnlessRetired(long number) throws MalformedException {
        try {
            if (number >= control.oldestGeneration()) {
                ahead.add(Generation.open(control.generationName(number), number));
            }
        } catch (EcalException e) {
            if (number >= control.oldestGeneration()) {
                throw e;
            }
        }
    }
}
