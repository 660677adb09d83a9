package ecal.net.tcp;

import ecal.api.spi.Cursor;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.OutletContext;
import ecal.api.spi.Patience;
import ecal.api.spi.Peer;
import ecal.api.spi.Recipient;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A Java subscriber's place at a publisher. It outlasts a connection, and the next one gets what that has not delivered. */
final class Seat implements Recipient {
    /** A subscriber that has neither come back nor registered by then has probably died, and sends no longer wait for it. */
    private static final long RETURN_NANOS = TimeUnit.MILLISECONDS.toNanos(1500);

    /** The same for its first connection, if it counts as connected before that. */
    private static final long ARRIVAL_NANOS = TimeUnit.SECONDS.toNanos(5);

    final Peer peer;
    private final OutletContext publisher;
    private final OutgoingFrame frame;
    private final Consumer<Seat> onClose;
    private final long made = System.nanoTime();
    private final Replay replay;
    private volatile @Nullable Downstream connection;
    private volatile boolean started;
    private volatile boolean closed;
    private volatile long heardAt = made;

    /** The replay may hold what an earlier seat of the subscriber still owes it. */
    Seat(Peer peer, OutletContext publisher, OutgoingFrame frame, Replay replay, Consumer<Seat> onClose) {
        this.peer = peer;
        this.publisher = publisher;
        this.frame = frame;
        this.replay = replay;
        this.onClose = onClose;
    }

    /** Returns false if the seat is closed. */
    synchronized boolean resume(Downstream next, long reached) {
        if (closed) {
            return false;
        }
        replay.forgetUpTo(reached);
        next.resume(replay, reached);
        Downstream broken = connection;
        connection = next;
        if (broken != null) {
            broken.close();
        }
        return true;
    }

    /** Takes the frame that was just encoded. */
    synchronized void send(MessageHeader header, long bound) {
        if (started && !closed) {
            pass(header, header.promised, bound);
        }
    }

    /** Waits until the kernel has all that was sent so far and the replay has room, unless the subscriber stays away. */
    boolean awaitRoom(Patience patience) {
        while (started && !closed) {
            Downstream current = awaitConnection(patience);
            if (current == null) {
                return !isExpected();
            }
            boolean room = current.awaitRoom(patience);
            if (!room || (!current.isClosed() && !isFull())) {
                return room;
            }
            if (!patience.pause()) {
                return false;
            }
        }
        return true;
    }

    /** The same before the publisher closes. Returns how many bytes are left. */
    int awaitFlushed(long deadline) {
        Patience patience = new Patience().allow(deadline - System.nanoTime());
        Downstream current;
        int left;
        do {
            current = started ? awaitConnection(patience) : null;
            left = current == null ? 0 : current.awaitFlushed(deadline);
        } while (current != null && current.isClosed());
        return current == null && started && isExpected() ? owedBytes() : left;
    }

    @Override
    public synchronized boolean start(List<Cursor> history) {
        started = true;
        MessageHeader header = new MessageHeader(publisher.id().number(), () -> true);
        for (Cursor message : closed ? List.<Cursor>of() : history) {
            header.setTerms(message.filterId, message.type, 0, message.promised);
            header.clock = message.clock;
            header.timeMicros = message.timeMicros;
            frame.encode(header, message.payload());
            pass(header, true, Integer.MAX_VALUE - Long.BYTES);
        }
        return true;
    }

    @Override
    public synchronized void reached(long clock) {
        heardAt = System.nanoTime();
        if (!closed) {
            replay.forgetUpTo(clock);
        }
    }

    @Override
    public boolean isAttached() {
        return live() != null;
    }

    @Override
    public boolean isAlive() {
        return live() != null;
    }

    @Override
    public boolean isGone() {
        return connection != null && live() == null && !isExpected();
    }

    @Override
    public boolean confirm(MessageHeader header) {
        Patience patience = publisher.patience();
        for (Downstream current = awaitConnection(patience); current != null; current = awaitConnection(patience)) {
            boolean confirmed = current.confirm(header, patience);
            if (confirmed || !current.isClosed()) {
                return confirmed;
            }
        }
        return false;
    }

    @Override
    public void close() {
        synchronized (this) {
            if (closed) {
                return;
            }
            closed = true;
        }
        Downstream last = connection;
        if (last != null) {
            last.retire();
        }
        onClose.accept(this);
    }

    /** Once it is closed: gives what it still owes to the subscriber's next seat. Its own connection could take minutes for that. */
    Replay handOver() {
        Downstream last = connection;
        if (last != null) {
            last.abort();
        }
        return replay;
    }

    synchronized int owedBytes() {
        return replay.size();
    }

    private boolean isFull() {
        return owedBytes() >= Replay.WINDOW;
    }

    private void pass(MessageHeader header, boolean owed, long bound) {
        Downstream current = live();
        if (owed || current == null) {
            replay.add(frame, header.clock, owed ? Replay.WINDOW : bound);
        }
        if (current != null) {
            current.send(frame, header, bound);
        }
    }

    private @Nullable Downstream live() {
        Downstream current = connection;
        return current == null || current.isClosed() ? null : current;
    }

    private boolean isExpected() {
        Downstream last = connection;
        long now = System.nanoTime();

        // A slow subscriber notices a break only after it has handled all that had arrived.
        long down = last == null ? 0 : last.closedForNanos();
        boolean heardSince = now - heardAt < Math.min(down, 2 * RETURN_NANOS);
        return !closed && (last == null ? now - made < ARRIVAL_NANOS : down < RETURN_NANOS || heardSince);
    }

    private @Nullable Downstream awaitConnection(Patience patience) {
        Downstream current = live();
        while (current == null && isExpected() && patience.pause()) {
            current = live();
        }
        return current;
    }
}
