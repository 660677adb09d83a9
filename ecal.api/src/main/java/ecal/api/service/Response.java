package ecal.api.service;

import ecal.api.core.EcalException;
import ecal.api.core.EntityId;

/**
 * The outcome of a call to one server. Immutable, and may be kept.
 *
 * @param <R> the type of the value
 */
public interface Response<R> {
    /** {@return what became of the call} */
    CallState state();

    /** {@return whether there is a value} */
    default boolean isExecuted() {
        return state() == CallState.EXECUTED;
    }

    /**
     * {@return what the method gave}
     *
     * @throws EcalException with the {@link #error()}, unless the call was executed
     */
    R value();

    /** {@return the number that the method returned beside its value} */
    int returnValue();

    /** {@return why there is no value, or an empty string} The text may come from the server. */
    String error();

    /** {@return the name of the method} */
    String method();

    /** {@return the server that was called} If there was none, its numbers are 0 and its host name is empty. */
    EntityId server();
}
