package ecal.net.tcp;

import ecal.api.core.EcalException;
import ecal.api.spi.Daemons;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Patience;
import ecal.net.socket.Connection;
import ecal.net.socket.ThisHost;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.concurrent.TimeUnit;

/**
 * A publisher's connection to one subscriber. The sender writes to the socket itself while nothing is queued, and the
 * connection's thread flushes the rest. The socket never blocks, which also makes it immune to interrupts.
 */
final class Downstream {
    /** The kernel takes bytes long before it calls the socket writable. */
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private final Connection connection;

    private final boolean local;

    private final ByteQueue queue = new ByteQueue();
    private final ByteBuffer receipts = ByteBuffer.allocateDirect(256).order(ByteOrder.LITTLE_ENDIAN);
    private volatile boolean closed;
    private long closedAt;
    private boolean retired;
    private boolean hasCarriedPromise;

    // The clocks of the last message that was taken whole, and of the last that the subscriber has handled.
    private long taken;
    private long acknowledged;

    /** Whether the publisher may wait for this connection. */
    volatile boolean awaited;

    Downstream(Connection connection) throws IOException {
        this.connection = connection;

        local = ThisHost.owns(connection.address());
        connection.unblock();
        // Queued, so that it precedes every message, yet leaves only when this connection gets them all.
        ByteBuffer answer = Handshake.answer();
        queue.reserve(answer.remaining(), 0);
        queue.add(answer);
    }

    /** The subscriber's address, or loopback for all of this host's. */
    InetAddress place() {
        return local ? ThisHost.LOOPBACK : connection.address();
    }

    boolean isClosed() {
        return closed;
    }

    synchronized long closedForNanos() {
        return closed ? System.nanoTime() - closedAt : 0;
    }

    /** Before it runs: starts with what a Java subscriber is still owed, which has handled all up to a clock. */
    synchronized void resume(Replay owed, long reached) {
        owed.copyTo(queue);
        acknowledged = reached;
        taken = owed.isEmpty() ? reached : owed.lastClock();
        hasCarriedPromise = !owed.isEmpty();
        awaited = true;
        connection.onDoubt(_ -> startAnew());
    }

    /** Sends or queues the frame, or drops it whole if the queue is full. */
    synchronized void send(OutgoingFrame frame, MessageHeader header, long bound) {
        if (closed || retired || !hasRoom(frame.size(), bound)) {
            return;
        }
        frame.rewind();
        boolean idle = queue.size() == 0;
        try {
            long rest = frame.size() - (idle ? frame.writeTo(connection) : 0);
            if (rest > 0) {
                // The socket takes a different part each time, and room for the whole frame fits them all.
                queue.reserve(frame.size(), bound);
                frame.moveRestTo(queue);
                if (idle) {
                    connection.wakeUp();
                }
            }
            taken = header.clock;
            hasCarriedPromise |= header.promised;
        } catch (IOException _) {
            close();
        } catch (EcalException | OutOfMemoryError outOfMemory) {
            // Half a frame may be on its way, and nothing can follow that.
            close();
            throw outOfMemory;
        }
    }

    /**
     * Waits until the kernel has all bytes so far. It delivers those even if this process ends, so a reliable publisher keeps
     * no more than the rest of one message to itself.
     */
    synchronized boolean awaitRoom(Patience patience) {
        while (awaited && queue.size() > Handshake.ANSWER_SIZE) {
            if (!pause(patience)) {
                return false;
            }
            tryFlush();
        }
        return true;
    }

    /** Whether the message is on its way or, if it asks for a receipt, was handled. */
    synchronized boolean confirm(MessageHeader header, Patience patience) {
        if (taken != header.clock || header.acknowledgeNanos == 0) {
            return taken == header.clock && !closed;
        }
        while (acknowledged < taken) {
            if (closed || retired || !pause(patience)) {
                return false;
            }
        }
        return true;
    }

    /** Takes no more messages, and ends once the subscriber has read those that were promised. */
    void retire() {
        boolean owes;
        synchronized (this) {
            retired = true;
            owes = hasCarriedPromise;
        }
        if (owes) {
            connection.wakeUp();
        } else {
            close();
        }
    }

    /** Waits until the operating system has all bytes, whatever interrupts come, and returns how many are left. */
    synchronized int awaitFlushed(long deadline) {
        boolean interrupted = false;
        while (queue.size() > 0 && deadline - System.nanoTime() > 0) {
            try {
                TimeUnit.NANOSECONDS.timedWait(this, Math.min(deadline - System.nanoTime(), RETRY_NANOS));
                tryFlush();
            } catch (InterruptedException _) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return queue.size();
    }

    /** Flushes and takes receipts until either end closes the connection. */
    void run() throws IOException {
        for (int attempt = 0; ; ) {
            try {
                connection.await(true, !flush(), Long.MAX_VALUE);
                boolean _ = Thread.interrupted();
                if (connection.read(receipts) < 0) {
                    return;
                }
                takeReceipts();
                attempt = 0;
            } catch (OutOfMemoryError e) {
                if (!Daemons.awaitMemory(attempt++)) {
                    throw e;
                }
            }
        }
    }

    /** A new connection is quicker than the kernel's next retransmission, if there is a seat to return to. */
    private void startAnew() {
        synchronized (this) {
            if (retired) {
                return;
            }
        }
        abort();
    }

    void abort() {
        connection.abort();
        close();
    }

    void close() {
        synchronized (this) {
            closedAt = closed ? closedAt : System.nanoTime();
            closed = true;
            queue.discard();
            notifyAll();
        }
        connection.close();
    }

    /** Returns whether the queue is empty. */
    private synchronized boolean flush() throws IOException {
        if (queue.size() > 0) {
            queue.writeTo(connection);
            notifyAll();
        }
        if (retired && queue.size() == 0) {
            connection.finishWriting();
        }
        return queue.size() == 0;
    }

    private void tryFlush() {
        try {
            flush();
        } catch (IOException _) {
            close();
        }
    }

    private synchronized void takeReceipts() {
        receipts.flip();
        while (receipts.remaining() >= Long.BYTES) {
            acknowledged = receipts.getLong();
        }
        receipts.compact();
        notifyAll();
    }

    /** Returns false if the patience is at an end. */
    @SuppressWarnings("WaitNotInLoop") // The callers loop.
    private synchronized boolean pause(Patience patience) {
        long slice = patience.slice();
        try {
            TimeUnit.NANOSECONDS.timedWait(this, slice);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        return slice > 0;
    }

    private boolean hasRoom(long size, long bound) {
        // The answer to the handshake must not keep a first large message out.
        return queue.size() <= Handshake.ANSWER_SIZE || queue.size() + size <= bound;
    }
}
