package ecal.net.tcp;

import ecal.api.core.EcalException;
import ecal.api.spi.ReceiveBuffer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.util.function.LongFunction;

/** Bytes that wait for a socket, in a ring that grows on demand. Not thread-safe. */
final class ByteQueue {
    private final LongFunction<ByteBuffer> memory;
    private ByteBuffer ring = ByteBuffer.allocate(0);
    private int start;
    private int size;

    /** In native memory, which a socket takes without a copy. */
    ByteQueue() {
        this(capacity -> ReceiveBuffer.allocate(capacity).asByteBuffer());
    }

    ByteQueue(LongFunction<ByteBuffer> memory) {
        this.memory = memory;
    }

    int size() {
        return size;
    }

    /**
     * Makes room for more bytes, and takes no reserve beyond the bound.
     *
     * @throws EcalException if the JVM has no direct memory left
     */
    void reserve(long more, long bound) {
        long needed = size + more;
        if (needed > ring.capacity()) {
            long capacity = needed > bound ? needed : Math.min(2 * needed, bound);
            ByteBuffer larger = memory.apply(capacity);
            int first = contiguous();
            larger.put(0, ring, start, first).put(first, ring, 0, size - first);
            ring = larger;
            start = 0;
        }
    }

    /** Appends the remaining bytes of a buffer, for which room was reserved. */
    void add(ByteBuffer bytes) {
        int length = bytes.remaining();
        int end = (int) (((long) start + size) % ring.capacity());
        int first = Math.min(length, ring.capacity() - end);
        ring.put(end, bytes, bytes.position(), first).put(0, bytes, bytes.position() + first, length - first);
        size += length;
    }

    /** Removes as much as the channel takes in one write. */
    void writeTo(WritableByteChannel channel) throws IOException {
        int written = channel.write(ring.limit(start + contiguous()).position(start));
        ring.clear();
        remove(written);
    }

    void remove(int count) {
        size -= count;
        start = size == 0 ? 0 : (int) (((long) start + count) % ring.capacity());
    }

    /** Appends all bytes to another queue. */
    void copyTo(ByteQueue other) {
        if (size > 0) {
            other.reserve(size, 0);
            other.add(ring.slice(start, contiguous()));
            other.add(ring.slice(0, size - contiguous()));
        }
    }

    int capacity() {
        return ring.capacity();
    }

    void discard() {
        ring = ByteBuffer.allocate(0);
        start = 0;
        size = 0;
    }

    private int contiguous() {
        return Math.min(size, ring.capacity() - start);
    }
}
