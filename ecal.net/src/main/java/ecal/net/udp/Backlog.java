package ecal.net.udp;

import ecal.api.core.EcalException;
import ecal.api.spi.Daemons;
import ecal.api.spi.NodeContext;
import ecal.net.datagram.MessageSender;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The messages that a slow link has not yet taken, and the thread that sends them for as long as there are any. The one
 * under way is finished, as half a message is worth nothing; among the others, the newest stay. Thread-safe.
 */
final class Backlog {
    private static final long FULL_SOCKET_PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(200);
    private static final long LONGEST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private final NodeContext node;
    private final MessageSender sender;
    private final Bandwidth bandwidth;
    private final long capacity;
    private final Consumer<EcalException> problems;
    private final Queue<ByteBuffer> waiting = new ConcurrentLinkedQueue<>();
    private long waitingBytes;
    private boolean closed;

    /** While it is set, the sender and the bandwidth belong to the backlog's thread. */
    private volatile @Nullable ByteBuffer underWay;

    Backlog(
            NodeContext node,
            MessageSender sender,
            Bandwidth bandwidth,
            long capacity,
            Consumer<EcalException> problems) {
        this.node = node;
        this.sender = sender;
        this.bandwidth = bandwidth;
        this.capacity = capacity;
        this.problems = problems;
    }

    boolean isEmpty() {
        return underWay == null;
    }

    /** Takes a copy of a message. If there is no other, the sender may have begun with it. */
    void add(ByteBuffer head, MemorySegment tail) {
        byte[] bytes = new byte[Math.toIntExact(head.remaining() + tail.byteSize())];
        head.get(head.position(), bytes, 0, head.remaining());
        MemorySegment.copy(tail, ValueLayout.JAVA_BYTE, 0, bytes, head.remaining(), (int) tail.byteSize());
        add(ByteBuffer.wrap(bytes));
    }

    synchronized void close() {
        closed = true;
        waiting.clear();
    }

    private synchronized void add(ByteBuffer message) {
        if (underWay == null) {
            // The thread finds the message when this monitor is free.
            Daemons.start("ecal-udp-backlog", node, this::sendSome);
            underWay = message;
            return;
        }
        while (!waiting.isEmpty() && waitingBytes + message.capacity() > capacity) {
            waitingBytes -= waiting.remove().capacity();
        }
        waiting.add(message);
        waitingBytes += message.capacity();
    }

    private boolean sendSome() {
        ByteBuffer message = current();
        try {
            if (message != null && !sender.trySend(message, MemorySegment.NULL, bandwidth)) {
                long delay = bandwidth.delay();
                LockSupport.parkNanos(delay > 0 ? Math.min(delay, LONGEST_PAUSE_NANOS) : FULL_SOCKET_PAUSE_NANOS);
                return true;
            }
        } catch (EcalException e) {
            sender.abandon();
            if (current() != null) {
                problems.accept(e);
            }
        }
        return advance();
    }

    private synchronized @Nullable ByteBuffer current() {
        return closed ? null : underWay;
    }

    private synchronized boolean advance() {
        ByteBuffer next = waiting.poll();
        waitingBytes -= next == null ? 0 : next.capacity();
        underWay = next;
        return next != null;
    }
}
