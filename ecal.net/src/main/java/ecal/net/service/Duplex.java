package ecal.net.service;

import ecal.api.config.Limits;
import ecal.api.spi.MalformedException;
import ecal.api.spi.Relay;
import ecal.net.service.OutgoingParts.Message;
import ecal.net.socket.Connection;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * One end of the connection that the calls of a Java client to a Java server share. After the {@link Greetings}, it carries
 * parts both ways, whose integers are big-endian:
 *
 * <pre>
 * 0 the call's id   4 the head's size, or 0 in a further part   8 this part's size   12 the payload's size, or -1
 * 16 the head, which is a {@link CallFormat body} without payload; then this part of the payload
 * </pre>
 *
 * With -1, a client cancels a call, and a server says that it has done with one that was cancelled.
 *
 * <p>Any thread may send, and none blocks in the socket. One thread at a time {@link #pump pumps}: it reads, and writes what
 * the others have left.
 */
final class Duplex {
    static final int HEADER_SIZE = 16;
    static final int CANCELLED = -1;

    /** A thread that sends or pumps has other things to do after so many parts. */
    private static final int MOST_IN_A_ROW = 16;

    private final Connection connection;

    private final IncomingParts incoming;
    private ByteBuffer arrived = ByteBuffer.allocateDirect(16 << 10);

    // Guarded by this.
    private final OutgoingParts outgoing = new OutgoingParts();
    private boolean asleep;
    private boolean closed;
    private int waiters;

    Duplex(Connection connection, Limits limits, IncomingParts.Listener listener) throws IOException {
        this.connection = connection;
        incoming = new IncomingParts(limits, listener);
        connection.unblock();
    }

    /** A small message that is {@code gathered} is left to the pump, which writes it together with others. */
    synchronized void send(Message message, boolean gathered) {
        outgoing.add(message);
        push(gathered && message.isSmall());
    }

    /** Sends no more of a message. Returns whether the other end has heard of it, and is told. */
    synchronized boolean cancel(Message message) {
        boolean known = outgoing.withdraw(message);
        if (known) {
            cancel(message.id);
        }
        return known;
    }

    synchronized void cancel(int id) {
        outgoing.cancel(id);
        push(false);
    }

    /** Waits until the payload of a message is no longer needed. Gives the connection up if too many wait for a peer that does not read. */
    void awaitTaken(Message message, Relay relay, int mostWaiters) {
        synchronized (this) {
            if (message.isTaken()) {
                return;
            }
        }
        relay.handOver();
        synchronized (this) {
            if (++waiters > mostWaiters) {
                close();
            }
            while (!message.isTaken() && !closed) {
                try {
                    wait();
                } catch (InterruptedException _) {
                    // The thread is the library's, and only closing ends its wait.
                }
            }
            waiters--;
        }
    }

    /** Writes, waits up to a time for something to do, and hands what has arrived to the listener. An interrupt ends the wait. */
    void pump(long timeoutNanos) throws IOException, MalformedException {
        boolean unsent;
        synchronized (this) {
            write();
            unsent = !outgoing.isEmpty();
            asleep = timeoutNanos > 0 && !unsent;
        }
        if (timeoutNanos > 0) {
            connection.await(true, unsent, timeoutNanos);
            synchronized (this) {
                asleep = false;
            }
        }
        for (int i = 0; i < MOST_IN_A_ROW && read(); i++) {
            if (arrived.capacity() < IncomingFrames.CHUNK) {
                arrived = ByteBuffer.allocateDirect(IncomingFrames.CHUNK).put(arrived.flip());
            }
        }
    }

    /** First writes what the socket takes. Idempotent. */
    synchronized void close() {
        push(false);
        closed = true;
        connection.close();
        notifyAll();
    }

    private void push(boolean later) {
        try {
            if (!later && !closed) {
                write();
            }
        } catch (IOException _) {
            // The pump meets the same failure.
        }
        if (asleep && !closed && !outgoing.isEmpty()) {
            asleep = false;
            connection.wakeUp();
        }
    }

    private void write() throws IOException {
        boolean room = true;
        for (int i = 0; i < MOST_IN_A_ROW && room && !outgoing.isEmpty(); i++) {
            room = outgoing.writeTo(connection);
        }
        if (waiters > 0) {
            notifyAll();
        }
    }

    /** Returns whether the buffer was too small for what has arrived. */
    private boolean read() throws IOException, MalformedException {
        if (connection.read(arrived) < 0) {
            throw new EOFException("the other end has left");
        }
        boolean full = !arrived.hasRemaining();
        incoming.take(arrived.flip());
        arrived.compact();
        return full;
    }
}
