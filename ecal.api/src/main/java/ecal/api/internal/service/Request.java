package ecal.api.internal.service;

import ecal.api.core.EntityId;
import ecal.api.service.CallState;
import ecal.api.service.Method;
import ecal.api.service.Response;
import ecal.api.spi.Reply;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;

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

    Response<R> answered(EntityId server, Reply reply) {
        if (!reply.executed()) {
            return new Outcome<>(CallState.FAILED, null, reply.returnValue(), reply.error(), method.name(), server);
        }
        try {
            R value = Payloads.decode(method.responseCodec(), reply.payload());
            return new Outcome<>(CallState.EXECUTED, value, reply.returnValue(), "", method.name(), server);
        } catch (RuntimeException e) {
            String error = "Cannot decode the response: " + Payloads.explain(e);
            return new Outcome<>(CallState.FAILED, null, reply.returnValue(), error, method.name(), server);
        }
    }

    Response<R> failed(EntityId server, String error) {
        return answered(server, Reply.failed(error));
    }

    Response<R> interrupted(EntityId server) {
        return failed(server, "The calling thread was interrupted");
    }

    Response<R> timedOut(EntityId server) {
        String error = "No response within " + TimeUnit.NANOSECONDS.toMillis(timeoutNanos) + " ms";
        return new Outcome<>(CallState.TIMED_OUT, null, 0, error, method.name(), server);
    }
}
