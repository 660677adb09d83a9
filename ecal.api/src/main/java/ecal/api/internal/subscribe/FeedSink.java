package ecal.api.internal.subscribe;

import ecal.api.core.Layer;
import ecal.api.spi.Incoming;
import ecal.api.spi.MessageSink;
import ecal.api.spi.PolledSource;
import ecal.api.spi.Poller;
import java.util.Optional;

/** Where one layer puts the messages of one publisher. */
record FeedSink<T>(Delivery<T> delivery, Feed<T> feed, Layer layer) implements MessageSink, Poller {
    @Override
    public boolean deliver(Incoming message) {
        return feed.filtersOut(message) || delivery.deliver(this, message);
    }

    @Override
    public boolean enqueue(Incoming message) {
        // A sender of this node has waited for room, which another may have taken since.
        return feed.filtersOut(message) || delivery.enqueue(this, message, layer == Layer.IN_PROCESS);
    }

    @Override
    public boolean awaitRoom(long size, boolean promised, long timeoutNanos) {
        return delivery.awaitRoom(feed, size, promised, timeoutNanos);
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
        return delivery.isReadInPlaceByCaller() ? Optional.of(this) : Optional.empty();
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
    public boolean hand(Incoming message) {
        return feed.filtersOut(message) || delivery.handToPoller(this, message);
    }

    @Override
    public boolean isReliable() {
        return feed.isReliable();
    }

    @Override
    public void wake() {
        delivery.polled().wake();
    }
}
