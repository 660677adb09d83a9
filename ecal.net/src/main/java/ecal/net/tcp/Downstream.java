package ecal.net.tcp;

import ecal.api.core.EcalException;
import ecal.net.socket.Connection;
import ecal.net.socket.ThisHost;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.concurrent.TimeUnit;

/**
 * A publisher's connection to one subscriber. The sender writes to the socket itself while nothing is queued, and the
 * connection's thread flushes the rest. The socket never blocks, which also makes it immune to interrupts.
 */
final class Downstream {
    private final Connection connection;
    private final long pairing;
    private final boolean local;
    private final Selector selector;
    private final ByteQueue queue = new ByteQueue();

    private boolean closed;
    private volatile boolean awaited;

    Downstream(Connection connection, long pairing) throws IOException {
        this.connection = connection;
        this.pairing = pairing;
        local = ThisHost.owns(connection.address());
        connection.channel().configureBlocking(false);
        // Queued, so that it precedes every message, yet leaves only when this connection gets them all.
        ByteBuffer answer = Handshake.answer();
        queue.reserve(answer.remaining(), 0);
        queue.add(answer);
        selector = Selector.open();
    }

    long pairing() {
        return pairing;
    }

    /** The subscriber's address, or loopback for all of this host's. */
    InetAddress place() {
        return local ? InetAddress.getLoopbackAddress() : connection.address();
    }

    /** Whether the publisher may wait for this connection. */
    boolean isAwaited() {
        return awaited;
    }

    void setAwaited(boolean newAwaited) {
        awaited = newAwaited;
    }

    /** Sends or queues the frame, or drops it whole if the queue is full. */
    synchronized void send(OutgoingFrame frame, long bound) {
        if (closed || !hasRoom(frame.size(), bound)) {
            return;
        }
        frame.rewind();
        boolean idle = queue.size() == 0;
        try {
            long rest = frame.size() - (idle ? frame.writeTo(connection.channel()) : 0);
            if (rest > 0) {
                // The socket takes a different part each time, and room for the whole frame fits them all.
                queue.reserve(frame.size(), bound);
                frame.moveRestTo(queue);
                if (idle) {
                    selector.wakeup();
                }
            }
        } catch (IOException _) {
            close();
        } catch (EcalException outOfMemory) {
            // Half a frame may be on its way, and nothing can follow that.
            close();
            throw outOfMemory;
        }
    }

    /** Waits at most once, and returns whether a frame of this size would be taken now. */
    synchronized boolean awaitRoom(long size, long bound, long timeoutNanos) throws InterruptedException {
        if (!hasRoom(size, bound)) {
            TimeUnit.NANOSECONDS.timedWait(this, timeoutNanos);
        }
        return hasRoom(size, bound);
    }

    /** Waits until the operating system has all bytes, whatever interrupts come, and returns how many are left. */
    synchronized int awaitFlushed(long deadline) {
        boolean interrupted = false;
        while (queue.size() > 0 && deadline - System.nanoTime() > 0) {
            try {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            } catch (InterruptedException _) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return queue.size();
    }

    /** Flushes until either end closes the connection. */
    void run() throws IOException {
        ByteBuffer ignored = ByteBuffer.allocate(256);
        try {
            SelectionKey key = connection.channel().register(selector, 0);
            do {
                key.interestOps(flush() ? SelectionKey.OP_READ : SelectionKey.OP_READ | SelectionKey.OP_WRITE);
                selector.select(_ -> {});
            } while (connection.channel().read(ignored.clear()) >= 0);
        } catch (CancelledKeyException | ClosedSelectorException _) {
            // Another thread has closed the connection.
        }
    }

    void close() {
        synchronized (this) {
            closed = true;
            queue.discard();
            notifyAll();
        }
        connection.close();
        selector.wakeup();
    }

    /** Frees what {@link #run} needed. */
    void release() throws IOException {
        close();
        selector.close();
    }

    /** Returns whether the queue is empty. */
    private synchronized boolean flush() throws IOException {
        if (queue.size() > 0) {
            queue.writeTo(connection.channel());
            notifyAll();
        }
        return queue.size() == 0;
    }

    private boolean hasRoom(long size, long bound) {
        // The answer to the handshake must not keep a first large message out.
        return queue.size() <= Handshake.ANSWER_SIZE || queue.size() + size <= bound;
    }
}
