package ecal.api.service;

import java.util.List;

/**
 * Offers the methods of one service. Thread-safe.
 *
 * {@snippet :
 * Method<String, String> shout = Method.of("shout", Codec.string(), Codec.string());
 * ecal.server("voice").method(shout, call -> call.request().toUpperCase());
 * ecal.awaitShutdown();
 * }
 */
public interface Server extends ServiceEndpoint {
    /**
     * Adds a method, or replaces the one of that name. In a server's first second, a call to a missing method waits
     * for it, so a client that connects at once does not overtake this.
     *
     * @param <Q> the type of the requests
     * @param <R> the type of the responses
     * @param method the name and codecs
     * @param handler answers the calls
     * @return this server
     * @throws IllegalArgumentException if the name is empty, or it or a type is beyond the limits
     * @throws IllegalStateException if the server has 1,024 other methods
     */
    <Q, R> Server method(Method<Q, R> method, Handler<Q, R> handler);

    /**
     * Removes a method. Calls that are running finish.
     *
     * @param name the method's name
     * @return whether there was one
     */
    boolean removeMethod(String name);

    /** {@return the methods, sorted by name; immutable} */
    List<MethodSignature> methods();

    /** {@return the number of connected clients} */
    int clientCount();
}
