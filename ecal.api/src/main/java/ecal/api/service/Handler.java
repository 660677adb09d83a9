package ecal.api.service;

/**
 * The body of a method. Calls run in parallel, each on a thread of its own, so a handler must be thread-safe. It may
 * block, and may call services.
 *
 * @param <Q> the type of the requests
 * @param <R> the type of the responses
 */
@FunctionalInterface
public interface Handler<Q, R> {
    /**
     * Answers one call.
     *
     * @param call has the request
     * @return the response
     * @throws Exception to fail the call; the client gets the message, and the node's error handler the exception
     */
    R handle(Call<Q> call) throws Exception;
}
