package ecal.api.internal.subscribe;

import ecal.api.config.SubscriberOptions;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.spi.Cursor;
import ecal.api.spi.MessageSink;
import org.jspecify.annotations.Nullable;

/** A feed as its layer sees it. Decides whether a message is read where it lies, or goes into the queue. */
final class FeedSink<T> implements MessageSink {
    /** After so many messages, a layer's thread gets to tell its publisher. */
    private static final int QUEUE_BATCH = 16;

    private final Delivery<T> delivery;
    private final Inbox<T> inbox;
    private final Callbacks<T> callbacks;
    private final Feed<T> feed;
    private final SubscriberOptions options;

    /** Whether the layer's memory is the queue, so that the cursor is read under the subscriber's turn. */
    private volatile boolean offered;

    /** The same was once so, and what is left in there has to fit into our queue. */
    private volatile boolean withdrawn;

    FeedSink(Delivery<T> delivery, Account account, PublisherTypes<T> types, Layer layer) {
        this.delivery = delivery;
        inbox = delivery.inbox;
        callbacks = delivery.callbacks;
        options = delivery.subscriber.options();
        feed = Feed.of(delivery, account, types, layer);
    }

    @Override
    public void read(Cursor cursor) {
        if (offered
                || (callbacks.isSet() && (!callbacks.queues || (cursor.blocksPublisher() && callbacks.keepsUp())))) {
            callbacks.run(feed, cursor);
            return;
        }
        int taken = 0;
        try {
            if (withdrawn && delivery.latestOnly) {
                cursor.skipToNewest();
            }
            for (; taken < QUEUE_BATCH && isOpen() && cursor.next(); taken++) {
                if (feed.isWanted(cursor)) {
                    enqueuePatiently(cursor);
                }
            }
        } finally {
            cursor.commit(taken);
        }
    }

    @Override
    public boolean enqueue(Cursor message) {
        boolean taken = tryAdd(message);
        callbacks.scheduleDrain();
        return taken && isOpen();
    }

    @Override
    public @Nullable Runnable enqueueAndHelp(Cursor message) {
        boolean _ = tryAdd(message);
        return callbacks.offerDrain();
    }

    @Override
    public boolean awaitRoom(long size, boolean promised, long timeoutNanos) {
        return inbox.awaitRoom(size, promised, timeoutNanos);
    }

    @Override
    public boolean awaitHandled(long timeoutNanos) {
        return !callbacks.isSet() || callbacks.queues || inbox.awaitFinished(feed.account, timeoutNanos);
    }

    @Override
    public boolean isOpen() {
        return delivery.isOpen();
    }

    @Override
    public boolean isReliable() {
        return feed.account.reliable;
    }

    @Override
    public boolean isPredictive() {
        return options.waitStrategy() == WaitStrategy.PREDICTIVE;
    }

    /** The newest message may be one that a filter rejects, so only the queue can find the newest that passes. */
    @Override
    public boolean wantsLatestOnly() {
        return delivery.latestOnly && options.filterIds().isEmpty();
    }

    @Override
    public void offer(Cursor cursor, Runnable resume) {
        if (wantsLatestOnly() || (options.waitStrategy() == WaitStrategy.CALLER && !callbacks.queues)) {
            feed.polled = cursor;
            feed.resume = resume;
            delivery.startPolling(feed);
            withdrawn = false;
            offered = true;
        }
    }

    @Override
    public boolean isPolled() {
        return offered && !callbacks.isSet();
    }

    @Override
    public void wake() {
        inbox.nudge();
    }

    @Override
    public void withdraw() {
        if (offered) {
            delivery.stopPolling(feed);
            withdrawn = true;
            offered = false;
        }
    }

    private void enqueuePatiently(Cursor message) {
        for (int attempt = 0; ; attempt++) {
            try {
                if (!inbox.add(feed, message, withdrawn ? Inbox.Arrival.LEFT_OVER : Inbox.Arrival.CAN_WAIT)) {
                    message.putBack();
                }
                callbacks.scheduleDrain();
                return;
            } catch (Throwable failure) {
                if (!delivery.mayPass(failure, attempt)) {
                    feed.discard(message, failure);
                    return;
                }
                // A publisher that waits can do so until the queue is empty, and has memory to spare.
                callbacks.scheduleDrain();
                boolean _ = inbox.awaitRoom(Long.MAX_VALUE, message.promised, Long.MAX_VALUE);
            }
        }
    }

    /** A sender in this JVM has waited for room already. */
    private boolean tryAdd(Cursor message) {
        try {
            return feed.isWanted(message)
                    ? inbox.add(
                            feed,
                            message,
                            feed.layer == Layer.IN_PROCESS ? Inbox.Arrival.HAS_WAITED : Inbox.Arrival.CANNOT_WAIT)
                    : message.size <= delivery.sizeLimit;
        } catch (Throwable failure) {
            feed.discard(message, failure);
            return false;
        }
    }
}
