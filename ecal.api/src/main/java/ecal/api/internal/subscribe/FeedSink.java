package ecal.api.internal.subscribe;

import ecal.api.core.Layer;
import ecal.api.spi.MessageSink;
import java.lang.foreign.MemorySegment;

/** Where one layer puts the messages of one publisher. */
record FeedSink<T>(Delivery<T> delivery, Feed<T> feed, Layer layer) implements MessageSink {
    @Override
    public void deliver(long clock, long timeMicros, long filterId, MemorySegment payload) {
        delivery.deliver(this, clock, timeMicros, filterId, payload);
    }

    @Override
    public void enqueue(long clock, long timeMicros, long filterId, MemorySegment payload) {
        delivery.enqueue(this, clock, timeMicros, filterId, payload, false);
    }

    @Override
    public boolean awaitRoom(long size, long timeoutNanos) {
        return delivery.awaitRoom(feed, size, timeoutNanos);
    }

    @Override
    public boolean awaitHandled(long timeoutNanos) {
        return delivery.awaitHandled(timeoutNanos);
    }

    @Override
    public boolean isOpen() {
        return delivery.isOpen();
    }
}
