package ecal.api.internal.service;

import ecal.api.service.Caller;
import ecal.api.service.Method;
import ecal.api.service.Response;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The forms of a call to one server, reduced to two. */
interface SingleCaller extends Caller {
    NodeClient client();

    /** Makes the call on this thread. */
    <R> Response<R> run(Request<R> request);

    /** Makes the call on another thread.  */
    <R> CompletableFuture<Response<R>> start(Request<R> request);

    @Override
    default <Q, R> Response<R> call(Method<Q, R> method, Q request) {
        return call(method, request, client().options().callTimeout());
    }

    @Override
    default <Q, R> Response<R> call(Method<Q, R> method, Q request, Duration timeout) {
        return run(client().prepare(method, request, timeout));
    }

    @Override
    default <Q, R> CompletableFuture<Response<R>> callAsync(Method<Q, R> method, Q request) {
        return callAsync(method, request, client().options().callTimeout());
    }

    @Override
    default <Q, R> CompletableFuture<Response<R>> callAsync(Method<Q, R> method, Q request, Duration timeout) {
        return start(client().prepare(method, request, timeout));
    }

    @Override
    default <Q, R> void callAsync(
            Method<Q, R> method, Q request, Duration timeout, Consumer<? super Response<R>> callback) {
        Objects.requireNonNull(callback, "callback");
        client().whenDone(callAsync(method, request, timeout), callback);
    }
}
