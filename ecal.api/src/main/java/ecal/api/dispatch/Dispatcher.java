package ecal.api.dispatch;

import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.api.pubsub.TopicEndpoint;
import ecal.api.pubsub.TopicEvent;
import ecal.api.service.Handler;
import ecal.api.service.Method;
import ecal.api.service.Server;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Runs callbacks one at a time on one thread, so that their state needs no lock. Thread-safe.
 *
 * {@snippet :
 * List<String> heard = new ArrayList<>();
 * ecal.dispatcher()
 *         .on(ecal.subscriber("hello", Codec.string()), sample -> heard.add(sample.value()))
 *         .every(Duration.ofSeconds(1), () -> System.out.println(heard.size()));
 * ecal.awaitShutdown();
 * }
 *
 * <p>Each topic keeps its order, and a busy one gives way to the others after a millisecond. What a callback throws goes to
 * the node's error handler. A callback that waits holds up all the others, so it must not wait for one of them.
 */
public interface Dispatcher extends Executor, AutoCloseable {
    /**
     * Sets or replaces a subscriber's callback.
     *
     * @param <T> the type of the values
     * @param subscriber its waiting messages come first
     * @param callback gets a sample that is valid until it returns
     * @return this dispatcher
     * @throws IllegalStateException if this is closed, or the subscriber's flow has a subscription
     */
    <T> Dispatcher on(Subscriber<T> subscriber, Consumer<? super Sample<T>> callback);

    /**
     * Adds a method to a server, or replaces the one of that name.
     *
     * @param <Q> the type of the requests
     * @param <R> the type of the responses
     * @param server offers the method
     * @param method the name and codecs
     * @param handler answers the calls; those that were given up while they waited never reach it
     * @return this dispatcher
     */
    <Q, R> Dispatcher on(Server server, Method<Q, R> method, Handler<Q, R> handler);

    /**
     * Adds a listener for an endpoint's events, such as those of a deadline.
     *
     * @param endpoint a publisher or subscriber
     * @param listener first hears of the peers that are connected already
     * @return this dispatcher
     */
    Dispatcher onEvent(TopicEndpoint endpoint, Consumer<? super TopicEvent> listener);

    /**
     * Starts a timer as {@link ecal.api.time.Time#every(Duration, Runnable)} does, until this is closed.
     *
     * @param period on the node's clock
     * @param task its first run is at once
     * @return this dispatcher
     */
    Dispatcher every(Duration period, Runnable task);

    /**
     * {@return a synchronizer whose callback runs here}
     *
     * @param tolerance how far the stamps of one match may be apart; zero for equal ones
     */
    Synchronizer synchronizer(Duration tolerance);

    /**
     * Has a task run once, between the callbacks, unless this is closed first.
     *
     * @param task such as what follows an asynchronous call
     * @throws java.util.concurrent.RejectedExecutionException if this is closed, or 65,536 tasks are waiting
     */
    @Override
    void execute(Runnable task);

    /**
     * Runs callbacks on the calling thread until this is closed or {@link ecal.api.Ecal#ok()} is false.
     *
     * @throws IllegalStateException as {@link #poll} does
     */
    void run();

    /**
     * Waits for work, and gives each topic and task one turn on the calling thread.
     *
     * @param timeout the longest wait; zero does not wait
     * @return false if there was nothing to do: on a timeout, on close, or if the thread is interrupted, in which case it stays
     *     interrupted
     * @throws IllegalStateException unless this came from {@link ecal.api.Ecal#dispatcherOnCaller()}, or if it is being run already
     */
    boolean poll(Duration timeout);

    /**
     * Ends all callbacks, and gives one that is running two seconds to finish. The subscribers stay open, and calls of the methods
     * fail. Idempotent, and safe from a callback.
     */
    @Override
    void close();
}
