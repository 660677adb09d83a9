package ecal.api.internal.service;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.ServiceRegistration;
import ecal.api.internal.registration.ServiceRegistration.MethodEntry;
import ecal.api.internal.runtime.Proxy;
import ecal.api.internal.runtime.Waiting;
import ecal.api.service.CallState;
import ecal.api.service.Handler;
import ecal.api.service.Method;
import ecal.api.service.MethodSignature;
import ecal.api.service.Server;
import ecal.api.spi.Relay;
import ecal.api.spi.Reply;
import ecal.api.spi.ServiceCarrier;
import java.net.InetAddress;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** A server: its methods, its clients, and the calls that are running. */
public final class NodeServer extends Endpoint<Object> implements Server, ServiceCarrier.Callee {
    /** Clients connect within milliseconds, which can be before the program has added its methods. */
    private static final long SETUP_NANOS = TimeUnit.SECONDS.toNanos(1);
    /** By then, a node has heard of the native clients that were there before it. */
    private static final long HEARING_NANOS = TimeUnit.MILLISECONDS.toNanos(1500);

    /** The server whose call the current thread is running. */
    private static final ThreadLocal<@Nullable NodeServer> SERVING = new ThreadLocal<>();

    private final long created = System.nanoTime();
    private final NativeClients nativeClients = new NativeClients();
    /** By the name of a method. Calls of those that do not exist share one. */
    private final Map<String, MethodQueue> queues = new ConcurrentHashMap<>();

    private final Map<String, BoundMethod<?, ?>> methods = new ConcurrentSkipListMap<>();
    /** The lines of clients in this JVM, which end with the port as those of others do. */
    final Set<InNodeLine> directLines = ConcurrentHashMap.newKeySet();
    /** Guards the fields below, and changes to the methods. */
    private final Object lock = new Object();

    /** By identity, as native clients have no number. */
    private final IdentityHashMap<EntityId, Object> clients = new IdentityHashMap<>();

    private int running;
    private volatile ServiceCarrier.@Nullable Port port;
    private volatile @Nullable Thread closingHandler;

    public NodeServer(ServiceEnvironment environment, String service) {
        super(environment, Role.SERVER, service);
    }

    /** Whether the current thread is running a handler, so that some caller is waiting for it. */
    static boolean isInHandler() {
        return SERVING.get() != null;
    }

    /** For a handler that runs on a {@link Proxy}. */
    public static Runnable asPartOfThisCall(Runnable handler) {
        NodeServer server = SERVING.get();
        return () -> {
            NodeServer outer = SERVING.get();
            SERVING.set(server);
            try {
                handler.run();
            } finally {
                SERVING.set(outer);
            }
        };
    }

    @Override
    public void open() {
        ServiceCarrier carrier = environment.carrier();
        port = carrier == null ? null : carrier.listen(service(), id(), this);
        environment.servers().put(id(), this);
        super.open();
    }

    @Override
    public <Q, R> Server method(Method<Q, R> method, Handler<Q, R> handler) {
        String name = environment.check(method.signature()).name();
        BoundMethod<Q, R> bound =
                new BoundMethod<>(method, Objects.requireNonNull(handler, "handler"), new LongAdder());
        synchronized (lock) {
            if (methods.size() >= MAX_METHODS && !methods.containsKey(name)) {
                throw new IllegalStateException("The " + this + " has " + MAX_METHODS + " methods; split the service");
            }
            methods.put(name, bound);
            lock.notifyAll();
        }
        environment.registry().announce(this);
        return this;
    }

    @Override
    public boolean removeMethod(String name) {
        boolean removed = methods.remove(name) != null;
        environment.registry().announce(this);
        return removed;
    }

    @Override
    public List<MethodSignature> methods() {
        return methods.values().stream()
                .map(bound -> bound.method().signature())
                .toList();
    }

    @Override
    public int clientCount() {
        return roster.present().size();
    }

    @Override
    public Registration registration() {
        List<MethodEntry> entries = methods.values().stream()
                .map(bound -> new MethodEntry(
                        bound.method().signature(), bound.calls().sum()))
                .toList();
        return registration(entries, port);
    }

    @Override
    public void onPeer(Registration peer, @Nullable InetAddress source) {
        if (peer instanceof ServiceRegistration client && !client.origin().isJava()) {
            nativeClients.update(client);
        }
    }

    @Override
    public void onPeerGone(Registration peer) {
        nativeClients.remove(peer.key());
    }

    @Override
    public void opened(EntityId client) {
        synchronized (lock) {
            roster.join(clients.computeIfAbsent(client, _ -> new Object()), client);
        }
    }

    @Override
    public void ended(EntityId client) {
        synchronized (lock) {
            Object known = clients.remove(client);
            if (known != null) {
                roster.leave(known);
            }
        }
    }

    @Override
    public Relay newRelay() {
        return new Relay(environment.relays());
    }

    @Override
    public void serve(ServiceCarrier.Incoming call) {
        MethodQueue queue = queues.computeIfAbsent(
                methods.containsKey(call.method()) ? call.method() : "",
                _ -> new MethodQueue(runtime.configuration().limits().runningCalls(), runtime.workers()));
        MethodQueue.Entry entry =
                new MethodQueue.Entry(call, meter.begin(call.payload().remaining()));
        switch (queue.enter(entry)) {
            case RUN -> run(entry, queue);
            case WAIT -> {}
            case NO_MEMORY ->
                refuse(entry, "has no memory for more calls of '" + call.method() + "'; slow down, or raise its heap");
        }
    }

    @Override
    public void tidy(long now) {
        dismissWaiting(false);
    }

    private void dismissWaiting(boolean all) {
        for (MethodQueue queue : queues.values()) {
            List<MethodQueue.Entry> dismissed = queue.remove(all);
            if (!dismissed.isEmpty()) {
                runtime.workers().executeSurely(() -> dismissed.forEach(call -> refuse(call, "is closed")));
            }
        }
    }

    private void refuse(MethodQueue.Entry entry, String why) {
        entry.ticket().end(stateOf(entry.incoming(), false));
        entry.incoming().responder().accept(Reply.failed("The " + this + " " + why));
    }

    /** To a server, a call has timed out if its client has given it up. */
    private static CallState stateOf(ServiceCarrier.Incoming call, boolean executed) {
        return call.cancelled().getAsBoolean() ? CallState.TIMED_OUT : executed ? CallState.EXECUTED : CallState.FAILED;
    }

    /** The place is free before the reply goes out, so that a client which does not read holds none. */
    private void run(MethodQueue.Entry entry, MethodQueue queue) {
        ServiceCarrier.Incoming call = entry.incoming();
        synchronized (lock) {
            running++;
        }
        NodeServer outer = SERVING.get();
        SERVING.set(this);
        try {
            Reply reply = null;
            try {
                entry.ticket().startHandler();
                reply = call.cancelled().getAsBoolean() ? Reply.failed("The call was cancelled") : answer(call);
            } finally {
                entry.ticket().end(stateOf(call, reply != null && reply.executed()));
                for (MethodQueue.Entry next : queue.leave(entry)) {
                    runtime.workers().executeSurely(() -> run(next, queue));
                }
            }
            call.responder().accept(reply);
        } finally {
            SERVING.set(outer);
            synchronized (lock) {
                running--;
                lock.notifyAll();
            }
            if (Thread.currentThread().equals(closingHandler)) {
                closePort();
            }
        }
    }

    @Override
    void shutDown(long deadline) {
        environment.servers().remove(id());
        dismissWaiting(true);
        boolean own = equals(SERVING.get());
        synchronized (lock) {
            lock.notifyAll();
            Waiting.on(lock, () -> running <= (own ? 1 : 0), deadline - System.nanoTime());
        }
        if (own) {
            // A method that stops its own server still owes its caller a response.
            closingHandler = Proxy.principal();
        } else {
            closePort();
        }
    }

    private Reply answer(ServiceCarrier.Incoming call) {
        String name = call.method();
        DataType type = call.type();
        if (!methods.containsKey(name)) {
            synchronized (lock) {
                Waiting.on(
                        lock, () -> methods.containsKey(name) || !isOpen(), created + SETUP_NANOS - System.nanoTime());
            }
        }
        BoundMethod<?, ?> method = methods.get(name);
        if (!isOpen()) {
            return Reply.failed("The " + this + " is closed");
        }
        if (method == null) {
            return Reply.failed("Service '" + service() + "' has no method named '" + name + "'");
        }
        MethodSignature own = method.method().signature();
        List<MethodSignature> callers = type != null
                ? List.of(MethodSignature.of(name, type, DataType.NONE))
                : method.isUntyped() ? List.of(own) : nativeClients.signatures(own, created + HEARING_NANOS);
        return method.run(callers, call, runtime, service());
    }

    private void closePort() {
        directLines.forEach(InNodeLine::close);
        ServiceCarrier.Port listening = port;
        if (listening != null) {
            listening.closer().run();
        }
    }
}
