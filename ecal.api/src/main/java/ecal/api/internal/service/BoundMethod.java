package ecal.api.internal.service;

import ecal.api.core.EcalException;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.service.Call;
import ecal.api.service.Handler;
import ecal.api.service.Method;
import ecal.api.spi.Reply;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;

/**
 * A method of a server with its handler.
 *
 * @param calls how often it was called
 */
record BoundMethod<Q, R>(Method<Q, R> method, Handler<Q, R> handler, LongAdder calls) {
    private static final int MAX_ERROR_CHARS = 4096;

    /** Runs the handler on this thread. Whatever goes wrong becomes the reply. */
    Reply run(ByteBuffer payload, NodeRuntime runtime, String service) {
        calls.increment();
        Invocation<Q> call;
        try {
            call = new Invocation<>(method.name(), Payloads.decode(method.requestCodec(), payload));
        } catch (RuntimeException e) {
            return failed("The server cannot decode the request: " + Payloads.explain(e));
        }
        try {
            R value = Objects.requireNonNull(handler.handle(call), "The handler returned null");
            ByteBuffer response = Payloads.lend(
                    method.responseCodec(), value, runtime.configuration().limits());
            return new Reply(true, call.returnValue, response, "");
        } catch (Throwable failure) {
            runtime.report(new EcalException(
                    "The method '" + method.name() + "' of service '" + service + "' failed", failure));
            return failed(Payloads.explain(failure));
        } finally {
            // The thread is ours, and an interrupt that the handler left behind would close its connection.
            Thread.interrupted();
        }
    }

    private static Reply failed(String error) {
        return Reply.failed(error.substring(0, Math.min(error.length(), MAX_ERROR_CHARS)));
    }

    private static final class Invocation<Q> implements Call<Q> {
        private final String method;
        private final Q request;
        private int returnValue;

        Invocation(String method, Q request) {
            this.method = method;
            this.request = request;
        }

        @Override
        public Q request() {
            return request;
        }

        @Override
        public String method() {
            return method;
        }

        @Override
        public void setReturnValue(int value) {
            returnValue = value;
        }
    }
}
