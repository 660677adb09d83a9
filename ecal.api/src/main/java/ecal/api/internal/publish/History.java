package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.internal.topic.Budget;
import ecal.api.spi.Cursor;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Outlet;
import ecal.api.spi.ReceiveBuffer;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Executor;

/** A publisher's last messages, for subscribers that join later. For whoever has the publisher's turn. */
final class History implements Outlet {
    private final int depth;
    private final Executor workers;
    private final Deque<Kept> messages;

    /** Takes the next message, so that one that finds no memory costs none of the others. */
    private Kept spare = new Kept();

    private long held;

    private static final class Kept extends Cursor {
        final ReceiveBuffer buffer = new ReceiveBuffer();
    }

    History(int depth, Executor workers) {
        this.depth = depth;
        this.workers = workers;
        messages = new ArrayDeque<>(depth + 1);
    }

    @Override
    public boolean awaitRoom(long size, PublisherOptions options) {
        long before = spare.buffer.capacity();
        spare.buffer.prepare(size);
        count(spare.buffer.capacity() - before);
        return true;
    }

    @Override
    public boolean commit(MessageHeader header, MemorySegment payload) {
        Kept next = messages.size() < depth ? new Kept() : messages.removeFirst();
        spare.set(header, spare.buffer.copyOf(payload));
        messages.addLast(spare);
        spare = next;
        return true;
    }

    /** Oldest first. */
    List<Cursor> messages() {
        return List.copyOf(messages);
    }

    void close() {
        messages.clear();
        spare = new Kept();
        count(-held);
    }

    private void count(long bytes) {
        if (bytes != 0) {
            held += bytes;
            Budget.count(bytes, workers);
        }
    }
}
