package ecal.api.internal.service;

import ecal.api.core.EntityId;
import ecal.api.core.Handle;
import ecal.api.core.Stats;
import ecal.api.internal.discovery.LocalEntity;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.ServiceRegistration;
import ecal.api.internal.registration.ServiceRegistration.MethodEntry;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Turn;
import ecal.api.internal.topic.NodeMember;
import ecal.api.service.ServiceEndpoint;
import ecal.api.service.ServiceEvent;
import ecal.api.spi.ServiceCarrier;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What servers and clients share: identity, peers, and being announced.
 *
 * @param <P> stands for a peer
 */
abstract class Endpoint<P> implements ServiceEndpoint, LocalEntity, NodeMember {
    /** A registration lists every method, and must stay small enough to be heard. */
    static final int MAX_METHODS = 1024;

    final ServiceEnvironment environment;
    final NodeRuntime runtime;
    final Roster<P> roster;
    final CallMeter meter = new CallMeter();
    private final Role role;
    private final String service;
    private final EntityId id;
    private final AtomicBoolean open = new AtomicBoolean(true);

    Endpoint(ServiceEnvironment environment, Role role, String service) {
        this.environment = environment;
        this.role = role;
        runtime = environment.runtime();
        this.service = runtime.checkName("service name", service);
        id = runtime.identity().newId();
        roster = new Roster<>(runtime, role, service);
    }

    /** Ends the calls and connections, once. */
    abstract void shutDown(long deadline);

    /** Joins the node and the system. */
    public void open() {
        environment.members().add(this);
        environment.registry().add(this);
    }

    final Registration registration(List<MethodEntry> methods, ServiceCarrier.@Nullable Port port) {
        return new ServiceRegistration(
                role,
                id,
                runtime.identity().origin(),
                service,
                methods,
                ServiceRegistration.VERSION,
                port == null ? 0 : port.number(),
                port == null ? 0 : port.bareNumber(),
                stats());
    }

    @Override
    public final Role role() {
        return role;
    }

    @Override
    public final String name() {
        return service;
    }

    @Override
    public final String service() {
        return service;
    }

    @Override
    public final EntityId id() {
        return id;
    }

    @Override
    public final Handle onEvent(Consumer<? super ServiceEvent> listener) {
        return roster.addListener(listener);
    }

    @Override
    public final Stats stats() {
        return meter.stats();
    }

    @Override
    public final boolean isOpen() {
        return open.get();
    }

    @Override
    public final void close() {
        runtime.change(() -> close(Turn.closeDeadline()));
    }

    @Override
    public final void close(long deadline) {
        boolean first = open.getAndSet(false);
        environment.registry().remove(this);
        roster.close(deadline);
        if (first) {
            shutDown(deadline);
            environment.members().remove(this);
        }
    }

    @Override
    public final String toString() {
        return (role == Role.SERVER ? "server" : "client") + " of '" + service + "'";
    }
}
