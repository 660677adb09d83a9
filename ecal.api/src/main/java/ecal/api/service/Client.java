package ecal.api.service;

import ecal.api.config.ClientOptions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Calls the servers of one service. Thread-safe.
 *
 * {@snippet :
 * Method<String, String> shout = Method.of("shout", Codec.string(), Codec.string());
 * Client voice = ecal.client("voice");
 * voice.awaitServers(1, Duration.ofSeconds(5));
 * Response<String> response = voice.call(shout, "hello");
 * System.out.println(response.isExecuted() ? response.value() : response.error());
 * }
 *
 * <p>The methods of {@link Caller} go to the first of the {@link #servers()}, and fail at once if there is none.
 */
public interface Client extends ServiceEndpoint, Caller {
    /**
     * Waits until enough servers are connected.
     *
     * @param count how many servers are needed
     * @param timeout the longest wait
     * @return false on a timeout, on close, or if the thread is interrupted, in which case it stays interrupted
     */
    boolean awaitServers(int count, Duration timeout);

    /** {@return the servers that are connected now, the longest connected first} */
    List<ServerInstance> servers();

    /**
     * Calls all servers at once and waits, with the default deadline.
     *
     * @param <Q> the type of the request
     * @param <R> the type of the response
     * @param method what to call
     * @param request is encoded before this returns
     * @return one outcome for each of the {@link #servers()}
     */
    default <Q, R> List<Response<R>> callAll(Method<Q, R> method, Q request) {
        return callAll(method, request, options().callTimeout());
    }

    /**
     * Calls all servers at once and waits. If the thread is interrupted, the open calls fail and it stays interrupted.
     *
     * @param <Q> the type of the request
     * @param <R> the type of the response
     * @param method what to call
     * @param request is encoded before this returns
     * @param timeout the time until the deadline
     * @return one outcome for each of the {@link #servers()}
     */
    <Q, R> List<Response<R>> callAll(Method<Q, R> method, Q request, Duration timeout);

    /**
     * Starts a call to all servers, with the default deadline.
     *
     * @param <Q> the type of the request
     * @param <R> the type of the response
     * @param method what to call
     * @param request is encoded before this returns
     * @return completes with one outcome for each of the {@link #servers()}
     */
    default <Q, R> CompletableFuture<List<Response<R>>> callAllAsync(Method<Q, R> method, Q request) {
        return callAllAsync(method, request, options().callTimeout());
    }

    /**
     * Starts a call to all servers.
     *
     * @param <Q> the type of the request
     * @param <R> the type of the response
     * @param method what to call
     * @param request is encoded before this returns
     * @param timeout the time until the deadline
     * @return completes with one outcome for each of the {@link #servers()}
     */
    <Q, R> CompletableFuture<List<Response<R>>> callAllAsync(Method<Q, R> method, Q request, Duration timeout);

    /**
     * Starts a call to all servers, whose outcomes go to a callback as they arrive.
     *
     * @param <Q> the type of the request
     * @param <R> the type of the response
     * @param method what to call
     * @param request is encoded before this returns
     * @param timeout the time until the deadline
     * @param callback runs once for each server, maybe in parallel; its exceptions go to the node's error handler
     * @return the number of servers that were called
     */
    <Q, R> int callAllAsync(Method<Q, R> method, Q request, Duration timeout, Consumer<? super Response<R>> callback);

    /** {@return the settings in force} */
    ClientOptions options();
}
