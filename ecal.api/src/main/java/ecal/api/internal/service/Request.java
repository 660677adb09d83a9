package ecal.api.internal.service;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.service.CallState;
import ecal.api.service.Method;
import ecal.api.service.MethodSignature;
import ecal.api.service.Response;
import ecal.api.spi.Reply;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A call that is ready to be sent, to any number of servers.
 *
 * @param nested whether a handler makes it
 */
record Request<R>(Method<?, R> method, ByteBuffer payload, long deadline, long timeoutNanos, boolean nested) {
    /** A request that is safe from what the caller does to its value next. */
    Request<R> detached() {
        return new Request<>(method, Payloads.copy(payload), deadline, timeoutNanos, nested);
    }

    /** {@code announced} is the type of a reply that tells none. */
    Response<R> answered(EntityId server, Reply reply, DataType announced, Limits limits) {
        if (!reply.executed()) {
            return new Outcome<>(CallState.FAILED, null, reply.returnValue(), reply.error(), method.name(), server);
        }
        try {
            R value = CallType.responseOf(method)
                    .readerFor(Objects.requireNonNullElse(reply.type(), announced), limits)
                    .apply(reply.payload());
            return new Outcome<>(CallState.EXECUTED, value, reply.returnValue(), "", method.name(), server);
        } catch (RuntimeException e) {
            String error = "Cannot decode the response"
                    + (reply.returnValue() == 0 ? "" : " that came with the return value " + reply.returnValue()) + ": "
                    + Payloads.explain(e);
            return new Outcome<>(CallState.FAILED, null, reply.returnValue(), error, method.name(), server);
        }
    }

    /**
     * Why the call is not to be made to a method with this signature, or null. A Java server judges the request's type itself.
     */
    @Nullable
    String objectionTo(MethodSignature served, boolean java, Limits limits) {
        String part = "response";
        try {
            Function<ByteBuffer, R> _ = CallType.responseOf(method).readerFor(served.responseType(), limits);
            part = "request";
            if (!java) {
                CallType.requestOf(method).checkReadableAs(served.requestType(), limits);
            }
            return null;
        } catch (RuntimeException e) {
            return "The client refuses the type of the server's " + part + ": " + Payloads.explain(e);
        }
    }

    Response<R> failed(EntityId server, String error) {
        return new Outcome<>(CallState.FAILED, null, 0, error, method.name(), server);
    }

    Response<R> interrupted(EntityId server) {
        return failed(server, "The calling thread was interrupted");
    }

    Response<R> timedOut(EntityId server) {
        String error = "No response within " + TimeUnit.NANOSECONDS.toMillis(timeoutNanos) + " ms";
        return new Outcome<>(CallState.TIMED_OUT, null, 0, error, method.name(), server);
    }
}
