package ecal.api.internal.service;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.core.TypeMismatchException;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.service.Call;
import ecal.api.service.Handler;
import ecal.api.service.Method;
import ecal.api.spi.Reply;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;

/**
 * A method of a server with its handler.
 *
 * @param calls how often it was called
 */
record BoundMethod<Q, R>(Method<Q, R> method, Handler<Q, R> handler, LongAdder calls) {
    private static final int MAX_ERROR_CHARS = 4096;

    /** Runs the handler on this thread, for a request of one of some types. Whatever goes wrong becomes the reply. */
    Reply run(List<DataType> types, ByteBuffer payload, NodeRuntime runtime, String service) {
        calls.increment();
        Invocation<Q> call;
        try {
            call = new Invocation<>(
                    method.name(),
                    decode(types, payload, runtime.configuration().limits()));
        } catch (TypeMismatchException e) {
            return failed("The server refuses the request's type: " + e.getMessage()
                    + (types.size() > 1
                            ? " (native clients announce several types for this method, and a call does not say whose it is)"
                            : ""));
        } catch (RuntimeException e) {
            return failed("The server cannot decode the request: " + Payloads.explain(e));
        }
        try {
            R value = Objects.requireNonNull(handler.handle(call), "The handler returned null");
            ByteBuffer response = Payloads.lend(
                    method.responseCodec(), value, runtime.configuration().limits());
            return new Reply(true, call.returnValue, CallType.responseOf(method).told(), response, "");
        } catch (Throwable failure) {
            runtime.report(new EcalException(
                    "The method '" + method.name() + "' of service '" + service + "' failed", failure));
            return failed(Payloads.explain(failure));
        } finally {
            // The thread is ours, and an interrupt that the handler left behind would close its connection.
            Thread.interrupted();
        }
    }

    /** Versions of a struct that are all accepted differ in size, or in nothing that matters. */
    private Q decode(List<DataType> types, ByteBuffer payload, Limits limits) {
        CallType<Q> own = CallType.requestOf(method);
        List<Function<ByteBuffer, Q>> readers =
                types.stream().map(type -> own.readerFor(type, limits)).toList();
        for (Function<ByteBuffer, Q> reader : readers.subList(0, readers.size() - 1)) {
            try {
                return reader.apply(payload);
            } catch (EcalException _) {
                // It is another client's.
            }
        }
        return readers.getLast().apply(payload);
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
