package ecal.api.internal.service;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.core.TypeMismatchException;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.service.Call;
import ecal.api.service.Handler;
import ecal.api.service.Method;
import ecal.api.service.MethodSignature;
import ecal.api.spi.Reply;
import ecal.api.spi.ServiceCarrier;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A method of a server with its handler.
 *
 * @param calls how often it was called
 */
record BoundMethod<Q, R>(Method<Q, R> method, Handler<Q, R> handler, LongAdder calls) {
    private static final int MAX_ERROR_CHARS = 4096;

    /** Runs the handler on this thread, for a caller with one of some signatures. Whatever goes wrong becomes the reply. */
    Reply run(List<MethodSignature> callers, ServiceCarrier.Incoming incoming, NodeRuntime runtime, String service) {
        calls.increment();
        Invocation<Q> call;
        try {
            call = new Invocation<>(
                    method.name(),
                    decode(callers, incoming.payload(), runtime.configuration().limits()),
                    incoming.cancelled());
        } catch (TypeMismatchException e) {
            return failed("The server refuses the client's types: " + e.getMessage()
                    + (callers.size() > 1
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
        } catch (Unanswered e) {
            return failed(String.valueOf(e.getMessage()));
        } catch (Throwable failure) {
            runtime.report(new EcalException(
                    "The method '" + method.name() + "' of service '" + service + "' failed", failure));
            return failed(Payloads.explain(failure));
        } finally {
            // The thread is ours, and an interrupt that the handler left behind would close its connection.
            Thread.interrupted();
        }
    }

    boolean isUntyped() {
        return Stream.of(
                        method.signature().requestType(),
                        method.signature().responseType(),
                        method.requestCodec().type(),
                        method.responseCodec().type())
                .allMatch(DataType::isUnspecified);
    }

    /** Of several versions of a struct, those that the payload fits must give the same value. */
    private Q decode(List<MethodSignature> callers, ByteBuffer payload, Limits limits) {
        Map<DataType, Function<ByteBuffer, Q>> readers = new HashMap<>();
        for (MethodSignature caller : callers) {
            if (!caller.responseType().isUnspecified()) {
                CallType.responseOf(method).checkReadableAs(caller.responseType(), limits);
            }
            readers.computeIfAbsent(
                    caller.requestType().isUnspecified() ? method.signature().requestType() : caller.requestType(),
                    type -> CallType.requestOf(method).readerFor(type, limits));
        }
        List<Q> values = new ArrayList<>();
        EcalException misfit = null;
        for (Function<ByteBuffer, Q> reader : readers.values()) {
            try {
                values.add(reader.apply(payload));
            } catch (EcalException e) {
                misfit = e;
            }
        }
        if (values.isEmpty()) {
            throw Objects.requireNonNull(misfit);
        }
        if (!values.stream().allMatch(value -> Objects.deepEquals(value, values.getFirst()))) {
            throw new TypeMismatchException("the request has another value in each of them");
        }
        return values.getFirst();
    }

    private static Reply failed(String error) {
        return Reply.failed(error.substring(0, Math.min(error.length(), MAX_ERROR_CHARS)));
    }

    private static final class Invocation<Q> implements Call<Q> {
        private final String method;
        private final Q request;
        private final BooleanSupplier cancelled;
        private int returnValue;

        Invocation(String method, Q request, BooleanSupplier cancelled) {
            this.cancelled = cancelled;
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
        public boolean isCancelled() {
            return cancelled.getAsBoolean();
        }

        @Override
        public void setReturnValue(int value) {
            returnValue = value;
        }
    }
}
