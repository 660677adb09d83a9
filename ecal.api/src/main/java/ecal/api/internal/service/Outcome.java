package ecal.api.internal.service;

import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.service.CallState;
import ecal.api.service.Response;
import org.jspecify.annotations.Nullable;

/** The response to one call. */
record Outcome<R>(CallState state, @Nullable R result, int returnValue, String error, String method, EntityId server)
        implements Response<R> {
    @Override
    public R value() {
        if (result == null) {
            throw new EcalException("The call of '" + method + "' has no value: " + error);
        }
        return result;
    }

    @Override
    public String toString() {
        return method + " on " + server + ": " + state + (isExecuted() ? " with " + returnValue : ", " + error);
    }
}
