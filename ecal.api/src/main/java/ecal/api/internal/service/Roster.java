package ecal.api.internal.service;

import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.core.Handle;
import ecal.api.internal.registration.Role;
import ecal.api.internal.runtime.Listeners;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.topic.Connections;
import ecal.api.internal.trace.Trace;
import ecal.api.service.ServiceEvent;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The connected peers of one server or client, as its program sees them. Thread-safe.
 *
 * @param <P> stands for a peer
 */
final class Roster<P> {
    private final NodeRuntime runtime;
    private final Role role;
    private final String service;
    private final Listeners<ServiceEvent> listeners;
    private final Map<P, ServiceEvent> arrivals = new LinkedHashMap<>();
    private volatile List<P> present = List.of();
    private boolean closed;

    private record Event(Kind kind, EntityId peer) implements ServiceEvent {}

    Roster(NodeRuntime runtime, Role role, String service) {
        this.role = role;
        this.service = service;
        this.runtime = runtime;
        String complaint = "An event listener of service '" + service + "' failed";
        listeners = new Listeners<>(runtime::runStep, cause -> runtime.report(new EcalException(complaint, cause)));
    }

    synchronized void join(P peer, EntityId id) {
        ServiceEvent event = new Event(ServiceEvent.Kind.CONNECTED, id);
        if (!closed && arrivals.putIfAbsent(peer, event) == null) {
            changed(event);
        }
    }

    synchronized void leave(P peer) {
        ServiceEvent arrival = arrivals.remove(peer);
        if (arrival != null) {
            changed(new Event(ServiceEvent.Kind.DISCONNECTED, arrival.peer()));
        }
    }

    synchronized void timedOut(EntityId id) {
        listeners.fire(new Event(ServiceEvent.Kind.TIMED_OUT, id));
    }

    /** In the order of their arrival. */
    List<P> present() {
        return present;
    }

    synchronized Handle addListener(Consumer<? super ServiceEvent> listener) {
        return listeners.add(listener, List.copyOf(arrivals.values()));
    }

    synchronized boolean await(int count, Duration timeout) {
        Connections.awaitPeers(runtime, this, () -> closed || present.size() >= count, timeout);
        return present.size() >= count;
    }

    /** No listener starts after this returns. */
    void close(long deadline) {
        synchronized (this) {
            closed = true;
            arrivals.values().forEach(arrival -> Trace.connection(role, service, arrival.peer(), false));
            arrivals.clear();
            present = List.of();
            notifyAll();
        }
        listeners.close(deadline);
    }

    private void changed(ServiceEvent event) {
        present = List.copyOf(arrivals.keySet());
        listeners.fire(event);
        Trace.connection(role, service, event.peer(), event.kind() == ServiceEvent.Kind.CONNECTED);
        notifyAll();
    }
}
