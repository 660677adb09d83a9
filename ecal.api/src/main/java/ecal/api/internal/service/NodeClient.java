package ecal.api.internal.service;

import ecal.api.config.ClientOptions;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.ServiceRegistration;
import ecal.api.internal.registration.ServiceRegistration.MethodEntry;
import ecal.api.internal.runtime.Waiting;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.MethodSignature;
import ecal.api.service.Response;
import ecal.api.service.ServerInstance;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A client: it follows the servers of its service, and spreads calls over them. */
public final class NodeClient extends Endpoint<Instance> implements Client, SingleCaller {
    private static final EntityId NOBODY = new EntityId(0, 0, "");
    /** One failure to connect may only mean that the server has just closed. */
    private static final int FAILURES_TO_REPORT = 2;

    private static final long REDIAL_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private final Map<String, Holdings> holdings = new ConcurrentHashMap<>();

    private final ClientOptions options;

    /** The methods that have been called, for monitoring. */
    private final Map<String, Counter> counters = new ConcurrentSkipListMap<>();
    /** The latest attempt on each registered server. Guarded by the registry lock. */
    private final Map<Object, Attempt> attempts = new HashMap<>();
    /** Also those that have gone, while calls to them are in flight. */
    private final Set<Instance> live = ConcurrentHashMap.newKeySet();

    private record Counter(MethodSignature method, LongAdder calls) {}

    private record Attempt(Instance instance, long started, int failuresBefore) {}

    public NodeClient(ServiceEnvironment environment, String service, ClientOptions options) {
        super(environment, Role.CLIENT, service);
        this.options = Objects.requireNonNull(options, "options");
    }

    @Override
    public boolean awaitServers(int count, Duration timeout) {
        return roster.await(count, timeout);
    }

    @Override
    public List<ServerInstance> servers() {
        return List.copyOf(roster.present());
    }

    @Override
    public ClientOptions options() {
        return options;
    }

    @Override
    public NodeClient client() {
        return this;
    }

    @Override
    public <R> Response<R> run(Request<R> request) {
        List<Instance> servers = roster.present();
        return servers.isEmpty() ? unserved(request) : servers.getFirst().run(request);
    }

    @Override
    public <R> CompletableFuture<Response<R>> start(Request<R> request) {
        List<Instance> servers = roster.present();
        return servers.isEmpty()
                ? CompletableFuture.completedFuture(unserved(request))
                : servers.getFirst().start(request);
    }

    @Override
    public <Q, R> List<Response<R>> callAll(Method<Q, R> method, Q value, Duration timeout) {
        Request<R> request = prepare(method, value, timeout);
        List<Instance> servers = roster.present();
        if (servers.size() == 1
                || runtime.lockstep() != null
                || Thread.currentThread().isInterrupted()) {
            return servers.stream().map(server -> server.run(request)).toList();
        }
        List<CompletableFuture<Response<R>>> outcomes = startAll(servers, request);
        List<Response<R>> responses = new ArrayList<>();
        for (int i = 0; i < servers.size(); i++) {
            try {
                responses.add(outcomes.get(i).get());
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
                outcomes.get(i).cancel(false);
                responses.add(request.interrupted(servers.get(i).id()));
            } catch (ExecutionException e) {
                responses.add(request.failed(servers.get(i).id(), Payloads.explain(e)));
            }
        }
        return List.copyOf(responses);
    }

    @Override
    public <Q, R> CompletableFuture<List<Response<R>>> callAllAsync(Method<Q, R> method, Q value, Duration timeout) {
        List<CompletableFuture<Response<R>>> outcomes = startAll(roster.present(), prepare(method, value, timeout));
        CompletableFuture<List<Response<R>>> all = CompletableFuture.allOf(
                        outcomes.toArray(CompletableFuture<?>[]::new))
                .thenApply(_ -> outcomes.stream().map(CompletableFuture::join).toList());
        var _ = all.whenComplete((_, _) -> outcomes.forEach(outcome -> outcome.cancel(false)));
        return all;
    }

    @Override
    public <Q, R> int callAllAsync(
            Method<Q, R> method, Q value, Duration timeout, Consumer<? super Response<R>> callback) {
        Objects.requireNonNull(callback, "callback");
        List<CompletableFuture<Response<R>>> outcomes = startAll(roster.present(), prepare(method, value, timeout));
        outcomes.forEach(outcome -> whenDone(outcome, callback));
        return outcomes.size();
    }

    @Override
    public Registration registration() {
        List<MethodEntry> entries = counters.values().stream()
                .map(counter ->
                        new MethodEntry(counter.method(), counter.calls().sum()))
                .toList();
        return registration(entries, null);
    }

    /** A server that could not be reached, or was lost, is tried again when it next registers. */
    @Override
    public void onPeer(Registration peer, @Nullable InetAddress source) {
        Attempt last = attempts.get(peer.key());
        long now = System.nanoTime();
        int failures = 0;
        if (last != null) {
            last.instance().server = (ServiceRegistration) peer;
            String reason = last.instance().endReason();
            if (reason == null || now - last.started() < REDIAL_NANOS) {
                return;
            }
            failures = last.instance().wasReached() ? 0 : last.failuresBefore() + 1;
            if (failures == FAILURES_TO_REPORT) {
                runtime.report(new EcalException("Cannot call the " + last.instance() + ". " + reason));
            }
        }
        Instance instance = new Instance(this, (ServiceRegistration) peer, source);
        attempts.put(peer.key(), new Attempt(instance, now, failures));
        live.add(instance);
        instance.connect();
    }

    @Override
    public void onPeerGone(Registration peer) {
        Attempt last = attempts.remove(peer.key());
        if (last != null) {
            last.instance().end("Connection closed: the server has gone");
        }
    }

    @Override
    public void tidy(long now) {
        live.removeIf(Instance::tidy);
    }

    @Override
    void shutDown(long deadline) {
        live.forEach(instance -> instance.abort(closedText()));
        live.clear();
    }

    private <R> Response<R> refuse(Request<R> request, EntityId server, String reason) {
        meter.refuse(request.payload().remaining());
        return request.failed(server, reason);
    }

    private <R> Response<R> unserved(Request<R> request) {
        return refuse(
                request,
                NOBODY,
                isOpen()
                        ? "No server of '" + service() + "' is connected; wait for one with awaitServers"
                        : closedText());
    }

    private String closedText() {
        return "The " + this + " is closed";
    }

    /** The requests of one method's calls that nobody waits for. */
    Holdings holdingsOf(Request<?> request) {
        return holdings.computeIfAbsent(request.method().name(), _ -> new Holdings(runtime.workers()));
    }

    /** Copies the request, if there is memory for that. */
    <R> List<CompletableFuture<Response<R>>> startAll(List<Instance> servers, Request<R> request) {
        Request<R> detached = detach(request);
        return servers.stream()
                .map(server -> detached == null
                        ? CompletableFuture.completedFuture(refuse(
                                request,
                                server.id(),
                                "The waiting calls of the " + this
                                        + " have used up its memory; slow down, or raise the heap"))
                        : server.launch(detached))
                .toList();
    }

    private <R> @Nullable Request<R> detach(Request<R> request) {
        try {
            return holdingsOf(request).hasRoomFor(request.payload().remaining()) ? request.detached() : null;
        } catch (OutOfMemoryError _) {
            return null;
        }
    }

    /** Checks, encodes and counts a call. The result may share memory with the value. */
    <Q, R> Request<R> prepare(Method<Q, R> method, Q value, Duration timeout) {
        long nanos = Waiting.nanos(timeout);
        long deadline = System.nanoTime() + nanos;
        ByteBuffer payload = Payloads.lend(
                method.requestCodec(),
                Objects.requireNonNull(value, "request"),
                runtime.configuration().limits());
        count(method.signature());
        return new Request<>(method, payload, deadline, nanos, NodeServer.isInHandler());
    }

    /** Passes an outcome to a callback, never on this thread while the node is open. */
    @SuppressWarnings("FutureReturnValueIgnored") // The stage catches everything.
    <R> void whenDone(CompletableFuture<Response<R>> outcome, Consumer<? super Response<R>> callback) {
        Consumer<Response<R>> guarded = response -> {
            try {
                callback.accept(response);
            } catch (Throwable failure) {
                runtime.report(new EcalException("A response callback of the " + this + " failed", failure));
            }
        };
        Thread caller = Thread.currentThread();
        outcome.thenAccept(response -> {
            if (Thread.currentThread().equals(caller)) {
                runtime.runStep(() -> guarded.accept(response));
            } else {
                guarded.accept(response);
            }
        });
    }

    private void count(MethodSignature method) {
        Counter counter = counters.get(method.name());
        if (counter == null) {
            environment.check(method);
            if (counters.size() >= Endpoint.MAX_METHODS) {
                return;
            }
            counter = counters.computeIfAbsent(method.name(), _ -> new Counter(method, new LongAdder()));
            environment.registry().announce(this);
        }
        counter.calls().increment();
    }
}
