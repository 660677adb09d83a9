package ecal.api.internal.subscribe;

import ecal.api.pubsub.Sample;
import java.util.function.Consumer;

/** What a polling thread reads in place: one {@link Feed}, or any other number of them in turn. */
abstract class Source<T> {
    static <T> Source<T> of(Delivery<T> delivery, Feed<T>[] feeds) {
        return feeds.length == 1 ? feeds[0] : new Several<>(delivery, feeds);
    }

    /** Shows up to so many messages to the consumer, and returns how many. The caller has the subscriber's turn. */
    abstract int poll(int limit, Consumer<? super Sample<T>> consumer);

    private static final class Several<T> extends Source<T> {
        private final Delivery<T> delivery;
        private final Feed<T>[] feeds;
        private int next;

        Several(Delivery<T> delivery, Feed<T>[] feeds) {
            this.delivery = delivery;
            this.feeds = feeds;
            // The oldest comes first, so that a restarted publisher follows its former self.
            next = feeds.length;
        }

        /** Goes on where it left off, so that no feed starves. */
        @Override
        int poll(int limit, Consumer<? super Sample<T>> consumer) {
            int count = 0;
            for (int i = 0; i < feeds.length && count < limit && !delivery.halted; i++) {
                next = next + 1 < feeds.length ? next + 1 : 0;
                count += feeds[next].poll(limit - count, consumer);
            }
            return count;
        }
    }
}
