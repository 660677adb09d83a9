package ecal.api.pubsub;

import ecal.api.config.SubscriberOptions;
import ecal.api.config.WaitStrategy;
import java.time.Duration;
import java.util.concurrent.Flow;
import java.util.function.Consumer;

/**
 * Receives the messages of one topic, by callback or by polling. Thread-safe.
 *
 * {@snippet :
 * Subscriber<String> hello = ecal.subscriber("hello", Codec.string());
 * hello.onMessage(sample -> System.out.println(sample.value()));
 * ecal.awaitShutdown();
 * }
 *
 * <p>Messages wait in a bounded queue until they are polled or a callback is set. The messages of one publisher arrive
 * at most once and in order: unless that publisher is reliable, a subscriber that is too slow misses some, and
 * {@link #dropCount()} tells how many.
 *
 * @param <T> the type of the values
 */
public interface Subscriber<T> extends TopicEndpoint {
    /**
     * Sets or replaces the callback. It runs on a library thread, for one message at a time.
     *
     * @param callback its exceptions go to the node's error handler, and delivery continues
     * @return this subscriber
     * @throws IllegalStateException if the subscriber's wait strategy is {@link WaitStrategy#CALLER}, or its
     *     {@link #flow()} has a subscription
     */
    Subscriber<T> onMessage(Consumer<? super Sample<T>> callback);

    /** Removes the callback, after which messages wait for {@link #poll} again. */
    void removeCallback();

    /**
     * Hands the next message to a consumer on the calling thread.
     *
     * @param timeout the longest wait; zero does not wait
     * @param consumer its exceptions reach the caller
     * @return false on a timeout, on close, or if the thread is interrupted, in which case it stays interrupted
     * @throws IllegalStateException if a callback is set, or when called from this subscriber's own consumer
     */
    boolean poll(Duration timeout, Consumer<? super Sample<T>> consumer);

    /**
     * Waits for a message as {@link #poll(Duration, Consumer)} does, and then also hands over those that are there
     * already. That is faster than polling for each.
     *
     * @param timeout the longest wait for the first message; zero does not wait
     * @param limit the most messages to hand over
     * @param consumer its exceptions reach the caller
     * @return how many messages it was given
     */
    int poll(Duration timeout, int limit, Consumer<? super Sample<T>> consumer);

    /**
     * {@return the messages as a reactive stream of copies} It takes a message from the queue only when one has been
     * requested. A slow stream therefore holds a reliable publisher back, and misses messages of any other.
     *
     * <p>It serves one {@link Flow.Subscriber} at a time, on a library thread, and completes when this subscriber
     * closes. Cancelling leaves this subscriber open. A subscription ends in {@code onError} with an
     * {@link IllegalStateException} if there is another, or if this subscriber has a callback or is single-threaded.
     */
    Flow.Publisher<Sample<T>> flow();

    /**
     * Waits until enough publishers are connected. The next message of a Java publisher then reaches this subscriber.
     *
     * @param count how many publishers are needed
     * @param timeout the longest wait
     * @return false on a timeout, on close, or if the thread is interrupted, in which case it stays interrupted
     */
    boolean awaitPublishers(int count, Duration timeout);

    /** {@return the number of connected publishers} */
    int publisherCount();

    /**
     * {@return how many messages were published but not delivered} That covers loss on the way, overflow of the queue
     * and payloads that could not be decoded. A loss is known once a later message arrives or the publisher leaves.
     * For a native publisher that has had a subscriber before, the count starts at the first message that arrives.
     */
    long dropCount();

    /** {@return the settings in force} */
    SubscriberOptions options();
}
