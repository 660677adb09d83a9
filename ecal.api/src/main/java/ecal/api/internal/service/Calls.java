package ecal.api.internal.service;

import ecal.api.config.ClientOptions;
import ecal.api.core.EcalException;
import ecal.api.internal.discovery.LocalEntity;
import ecal.api.internal.registration.ServiceRegistration.MethodEntry;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Waiting;
import ecal.api.service.Method;
import ecal.api.service.MethodSignature;
import ecal.api.service.Response;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/** What all calls of one client share: their preparation, their counters, and the way to a callback. Thread-safe. */
final class Calls {
    private final ServiceEnvironment environment;
    private final LocalEntity client;
    private final ClientOptions options;
    private final Map<String, Counter> counters = new ConcurrentSkipListMap<>();

    private record Counter(MethodSignature method, LongAdder calls) {}

    Calls(ServiceEnvironment environment, LocalEntity client, ClientOptions options) {
        this.environment = environment;
        this.client = client;
        this.options = options;
    }

    ClientOptions options() {
        return options;
    }

    /** Checks, encodes and counts a call. The result may share memory with the value. */
    <Q, R> Request<R> prepare(Method<Q, R> method, Q value, Duration timeout) {
        long nanos = Waiting.nanos(timeout);
        long deadline = System.nanoTime() + nanos;
        ByteBuffer payload = Payloads.lend(
                method.requestCodec(),
                Objects.requireNonNull(value, "request"),
                environment.runtime().configuration().limits());
        count(method.signature());
        return new Request<>(method, payload, deadline, nanos, NodeServer.isInHandler());
    }

    /** The methods that have been called, for monitoring. */
    List<MethodEntry> entries() {
        return counters.values().stream()
                .map(counter ->
                        new MethodEntry(counter.method(), counter.calls().sum()))
                .toList();
    }

    /** Passes an outcome to a callback, never on this thread while the node is open. */
    @SuppressWarnings("FutureReturnValueIgnored") // The stage catches everything.
    <R> void whenDone(CompletableFuture<Response<R>> outcome, Consumer<? super Response<R>> callback) {
        NodeRuntime runtime = environment.runtime();
        outcome.thenAcceptAsync(
                response -> {
                    try {
                        callback.accept(response);
                    } catch (Throwable failure) {
                        runtime.report(new EcalException("A response callback of the " + client + " failed", failure));
                    }
                },
                runtime.workers()::executeSurely);
    }

    private void count(MethodSignature method) {
        Counter counter = counters.get(method.name());
        if (counter == null) {
            environment.check(method);
            if (counters.size() >= Endpoint.MAX_METHODS) {
                return;
            }
            counter = counters.computeIfAbsent(method.name(), _ -> new Counter(method, new LongAdder()));
            environment.registry().announce(client);
        }
        counter.calls().increment();
    }
}
