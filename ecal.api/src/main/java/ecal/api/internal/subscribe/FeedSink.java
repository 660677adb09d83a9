package ecal.api.internal.subscribe;

import ecal.api.config.SubscriberOptions;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.spi.Cursor;
import ecal.api.spi.MessageSink;
import java.util.function.BooleanSupplier;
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

    /** A cursor that is itself a queue, for a dispatcher that may join later. For the layer's thread. */
    private volatile @Nullable Cursor onOffer;

    /** The cursor that a dispatcher reads while the layer's thread waits. */
    private Cursor handed = new Cursor();

    private final Errand inPlace = new Errand(this::readHanded);
    private final BooleanSupplier isNotTaken = this::isNotTaken;
    private @Nullable Strand handedTo;

    FeedSink(Delivery<T> delivery, Account account, PublisherTypes<T> types, Layer layer) {
        this.delivery = delivery;
        inbox = delivery.inbox;
        callbacks = delivery.callbacks;
        options = delivery.subscriber.options();
        feed = Feed.of(delivery, account, types, layer);
    }

    @Override
    public void read(Cursor cursor) {
        Strand strand = callbacks.strand();
        if (strand != null) {
            if (handToDispatcher(cursor, strand)) {
                return;
            }
        } else if (offered
                || (callbacks.isSet() && (!callbacks.queues || (cursor.blocksPublisher() && callbacks.keepsUp())))) {
            callbacks.run(feed, cursor, null);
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
        // In lockstep, the message has its place in line, and the line waits for its sender.
        return !callbacks.isSet()
                || callbacks.queues
                || delivery.subscriber.runtime.lockstep() != null
                || inbox.awaitFinished(feed.account, timeoutNanos);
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
    public long reached() {
        return feed.account.settled();
    }

    @Override
    public void announceProgress() {
        delivery.subscriber.announce();
    }

    @Override
    public void lose(long clock) {
        if (feed.account.admit(clock)) {
            feed.account.countDrops(1);
        }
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
        feed.resume = resume;
        onOffer = cursor;
        if (wantsLatestOnly()
                || ((options.waitStrategy() == WaitStrategy.CALLER || callbacks.strand() != null)
                        && !callbacks.queues)) {
            startPolling(cursor);
        }
    }

    @Override
    public boolean isPolled() {
        return offered && callbacks.isPulled();
    }

    @Override
    public void wake() {
        delivery.wake();
    }

    @Override
    public void withdraw() {
        onOffer = null;
        if (offered) {
            delivery.stopPolling(feed);
            withdrawn = true;
            offered = false;
        }
    }

    private void startPolling(Cursor cursor) {
        feed.polled = cursor;
        delivery.startPolling(feed);
        withdrawn = false;
        offered = true;
    }

    /** Returns false if the messages are to be queued. A layer that holds only one cannot wait for the callbacks of other topics. */
    private boolean handToDispatcher(Cursor cursor, Strand strand) {
        if (!offered && cursor.equals(onOffer) && !callbacks.queues) {
            startPolling(cursor);
        }
        if (offered) {
            return true;
        }
        if (!cursor.blocksPublisher() || inbox.size > 0 || !strand.isIdle()) {
            return false;
        }
        handed = cursor;
        handedTo = strand;
        return strand.runAndWait(inPlace, isNotTaken);
    }

    private void readHanded() {
        callbacks.run(feed, handed, handedTo);
    }

    private boolean isNotTaken() {
        return handedTo == null || !callbacks.belongsTo(handedTo) || !handedTo.isIdle();
    }

    private void enqueuePatiently(Cursor message) {
        delivery.deadline.noteArrival();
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
            if (!feed.isWanted(message)) {
                return message.size <= delivery.sizeLimit;
            }
            delivery.deadline.noteArrival();
            return inbox.add(
                    feed,
                    message,
                    feed.layer == Layer.IN_PROCESS ? Inbox.Arrival.HAS_WAITED : Inbox.Arrival.CANNOT_WAIT);
        } catch (Throwable failure) {
            feed.discard(message, failure);
            return false;
        }
    }
}
