package ecal.api.internal.subscribe;

import ecal.api.core.Layer;
import ecal.api.spi.Incoming;
import ecal.api.spi.MessageSink;
import ecal.api.spi.PolledSource;
import ecal.api.spi.Poller;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where one layer puts the messages of one publisher. */
record FeedSink<T>(ReceivePath<T> path, Feed<T> feed, Layer layer) implements MessageSink, Poller {
    @Override
    public boolean deliver(Incoming message) {
        return feed.filtersOut(message) || path.deliver(this, message);
    }

    @Override
    public boolean enqueue(Incoming message) {
        return feed.filtersOut(message)
                || (layer == Layer.IN_PROCESS
                        ? path.enqueueInProcess(this, message)
                        : path.enqueue(this, message, false));
    }

    @Override
    public boolean awaitRoom(long size, boolean promised, long timeoutNanos) {
        return path.awaitRoom(feed, size, promised, timeoutNanos);
    }

    @Override
    public boolean awaitHandled(long timeoutNanos) {
        return path.awaitHandled(feed, timeoutNanos);
    }

    @Override
    public boolean isOpen() {
        return path.isOpen();
    }

    @Override
    public Optional<Poller> poller() {
        return path.isReadInPlaceByCaller() ? Optional.of(this) : Optional.empty();
    }

    @Override
    public void add(PolledSource source) {
        path.polled().add(source);
    }

    @Override
    public void remove(PolledSource source) {
        path.polled().remove(source);
    }

    @Override
    public boolean hand(Incoming message) {
        return feed.filtersOut(message) || path.handToPoller(this, message);
    }

    @Override
    public boolean isPredictive() {
        return path.isPredictive();
    }

    @Override
    public @Nullable Runnable enqueueAndHelp(Incoming message) {
        return feed.filtersOut(message) ? null : path.enqueueAndHelp(this, message);
    }

    @Override
    public boolean isReliable() {
        return feed.isReliable();
    }

    @Override
    public void wake() {
        path.polled().wake();
    }
}
