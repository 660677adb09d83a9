package ecal.api.dispatch;

import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import java.util.function.ToLongFunction;

/**
 * Matches one message of each of several topics by their stamps.
 *
 * {@snippet :
 * Synchronizer pairs = ecal.dispatcher().synchronizer(Duration.ofMillis(5));
 * Synchronizer.Input<String> left = pairs.add(ecal.subscriber("left", Codec.string()));
 * Synchronizer.Input<String> right = pairs.add(ecal.subscriber("right", Codec.string()));
 * pairs.onMatch(() -> System.out.println(left.sample().value() + " and " + right.sample().value()));
 * }
 *
 * <p>A message is in at most one match, and matches come in the order of their stamps. Of several messages within the tolerance,
 * the nearest is taken. One that has to wait is copied, within the limits of its subscriber's queue; the oldest gives way.
 */
public interface Synchronizer {
    /**
     * One topic of a synchronizer.
     *
     * @param <T> the type of the values
     */
    interface Input<T> {
        /**
         * {@return this topic's part of the match, valid until the callback returns}
         *
         * @throws IllegalStateException outside that callback
         */
        Sample<T> sample();

        /** {@return how many of this topic's messages were in no match} On any thread. */
        long unmatched();
    }

    /**
     * Adds a topic whose stamps are the send times.
     *
     * @param <T> the type of the values
     * @param subscriber its callback is replaced
     * @return the way to its messages
     * @throws IllegalStateException after {@link #onMatch}
     */
    default <T> Input<T> add(Subscriber<T> subscriber) {
        return add(subscriber, Sample::timeMicros);
    }

    /**
     * Adds a topic whose messages carry their stamps.
     *
     * @param <T> the type of the values
     * @param subscriber its callback is replaced
     * @param stampMicros reads a stamp, in microseconds, once for each message and on the dispatcher's thread
     * @return the way to its messages
     * @throws IllegalArgumentException if the subscriber was added before
     * @throws IllegalStateException after {@link #onMatch}
     */
    <T> Input<T> add(Subscriber<T> subscriber, ToLongFunction<? super Sample<T>> stampMicros);

    /**
     * Starts to match.
     *
     * @param callback reads the match from the inputs
     * @throws IllegalStateException with fewer than two topics, or if it has been started already
     */
    void onMatch(Runnable callback);
}
