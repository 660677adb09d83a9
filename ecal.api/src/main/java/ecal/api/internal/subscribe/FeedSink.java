package ecal.api.internal.subscribe;

import ecal.api.config.Overflow;
import ecal.api.core.Layer;
import ecal.api.spi.MessageSink;
import ecal.api.spi.PolledSource;
import ecal.api.spi.Poller;
import java.lang.foreign.MemorySegment;
import java.util.Optional;

/** Where one layer puts the messages of one publisher. */
record FeedSink<T>(Delivery<T> delivery, Feed<T> feed, Layer layer) implements MessageSink, Poller {
    @Override
    public void deliver(long clock, long timeMicros, long filterId, MemorySegment payload) {
        if (!feed.filtersOut(clock, filterId)) {
            delivery.deliver(this, clock, timeMicros, filterId, payload);
        }
    }

    @Override
    public void enqueue(long clock, long timeMicros, long filterId, MemorySegment payload) {
        if (feed.filtersOut(clock, filterId)) {
            return;
        }
        // A sender of this node has waited for room, which another may have taken since.
        boolean hasWaited = layer == Layer.IN_PROCESS && feed.overflow() == Overflow.BLOCK;
        delivery.enqueue(this, clock, timeMicros, filterId, payload, hasWaited);
    }

    @Override
    public boolean awaitRoom(long size, long timeoutNanos) {
        return delivery.awaitRoom(feed, size, timeoutNanos);
    }

    @Override
    public boolean awaitHandled(long timeoutNanos) {
        return delivery.awaitHandled(feed, timeoutNanos);
    }

    @Override
    public boolean isOpen() {
        return delivery.isOpen();
    }

    @Override
    public Optional<Poller> poller() {
        return delivery.isReadByCaller() ? Optional.of(this) : Optional.empty();
    }

    @Override
    public void add(PolledSource source) {
        delivery.polled().add(source);
    }

    @Override
    public void remove(PolledSource source) {
        delivery.polled().remove(source);
    }

    @Override
    public void hand(long clock, long timeMicros, long filterId, MemorySegment payload) {
        delivery.handToPoller(this, clock, timeMicros, filterId, payload);
    }

    @Override
    public void wake() {
        delivery.polled().wake();
    }
}
