package ecal.api.service;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Makes calls that go to one server each. Thread-safe.
 *
 * <p>Every call ends in a {@link Response} by its deadline, and is never repeated. Only misuse throws: an empty method
 * name or a request beyond the size limit gives an {@link IllegalArgumentException}. Calls that overlap may run in any
 * order.
 */
public interface Caller {
    /**
     * Calls and waits, with the client's default deadline.
     *
     * @param <Q> the type of the request
     * @param <R> the type of the response
     * @param method what to call
     * @param request is encoded before this returns
     * @return the outcome
     */
    <Q, R> Response<R> call(Method<Q, R> method, Q request);

    /**
     * Calls and waits.
     *
     * @param <Q> the type of the request
     * @param <R> the type of the response
     * @param method what to call
     * @param request is encoded before this returns
     * @param timeout the time until the deadline
     * @return the outcome; a failure if the thread is interrupted, in which case it stays interrupted
     */
    <Q, R> Response<R> call(Method<Q, R> method, Q request, Duration timeout);

    /**
     * Starts a call with the client's default deadline.
     *
     * @param <Q> the type of the request
     * @param <R> the type of the response
     * @param method what to call
     * @param request is encoded before this returns
     * @return the outcome to come
     */
    <Q, R> CompletableFuture<Response<R>> callAsync(Method<Q, R> method, Q request);

    /**
     * Starts a call.
     *
     * @param <Q> the type of the request
     * @param <R> the type of the response
     * @param method what to call
     * @param request is encoded before this returns
     * @param timeout the time until the deadline
     * @return completes normally, on a thread that continuations may block; cancelling it drops a call that waits, and
     *     shows in {@link Call#isCancelled()} of one that runs
     */
    <Q, R> CompletableFuture<Response<R>> callAsync(Method<Q, R> method, Q request, Duration timeout);

    /**
     * Starts a call whose outcome goes to a callback.
     *
     * @param <Q> the type of the request
     * @param <R> the type of the response
     * @param method what to call
     * @param request is encoded before this returns
     * @param timeout the time until the deadline
     * @param callback runs once, on a library thread; its exceptions go to the node's error handler
     */
    <Q, R> void callAsync(Method<Q, R> method, Q request, Duration timeout, Consumer<? super Response<R>> callback);
}
