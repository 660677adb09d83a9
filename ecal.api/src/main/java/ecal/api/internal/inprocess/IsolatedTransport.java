package ecal.api.internal.inprocess;

import ecal.api.config.RegistrationTransport;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.internal.runtime.Lockstep;
import ecal.api.internal.service.NodeServer;
import ecal.api.spi.LogCarrier;
import ecal.api.spi.MalformedException;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.RegistrationCarrier;
import ecal.api.spi.Transport;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Joins a node to the others of its isolated system, in place of sockets and shared memory. */
public final class IsolatedTransport implements Transport {
    /** Only the systems that have a node. Guards their membership. */
    private static final Map<String, Shared> SYSTEMS = new HashMap<>();

    private final String name;
    private final int processId;
    private final Shared system;
    private volatile RegistrationCarrier.Receiver registrations = (_, _) -> {};
    private volatile LogCarrier.Receiver log = _ -> {};
    private volatile boolean shutdownRequested;

    private static final class Shared {
        final List<IsolatedTransport> members = new CopyOnWriteArrayList<>();
        final @Nullable Lockstep lockstep;
        final InProcessLayer layer;
        final Map<EntityId, NodeServer> servers = new ConcurrentHashMap<>();

        Shared(boolean inLockstep) {
            lockstep = inLockstep ? new Lockstep() : null;
            layer = new InProcessLayer(lockstep);
        }
    }

    public IsolatedTransport(String name, int processId, boolean inLockstep) {
        this.name = name;
        this.processId = processId;
        synchronized (SYSTEMS) {
            system = SYSTEMS.computeIfAbsent(name, _ -> new Shared(inLockstep));
            if (inLockstep != (system.lockstep != null)) {
                throw new EcalException(
                        "Some nodes of this isolated system are in lockstep and others are not; start all from the result of lockstep()");
            }
            system.members.add(this);
        }
    }

    public @Nullable Lockstep lockstep() {
        return system.lockstep;
    }

    public Map<EntityId, NodeServer> servers() {
        return system.servers;
    }

    @Override
    public Optional<RegistrationCarrier> openRegistrations(
            RegistrationTransport way, RegistrationCarrier.Receiver receiver) {
        registrations = receiver;
        return Optional.of(new RegistrationCarrier() {
            @Override
            public void send(List<byte[]> samples) {
                for (IsolatedTransport member : system.members) {
                    samples.forEach(sample -> member.registrations.receive(ByteBuffer.wrap(sample), null));
                }
            }

            @Override
            public void close() {}
        });
    }

    @Override
    public List<PayloadLayer> layers() {
        return List.of(system.layer);
    }

    @Override
    public Optional<LogCarrier> logs() {
        return Optional.of(new LogCarrier() {
            @Override
            public void send(byte[] entry) {
                try {
                    for (IsolatedTransport member : system.members) {
                        member.log.receive(ByteBuffer.wrap(entry));
                    }
                } catch (MalformedException e) {
                    throw new IllegalStateException("A node cannot read this library's own log entry", e);
                }
            }

            @Override
            public void sendBare(byte[] entry) {
                // No member is of eCAL 5.
            }

            @Override
            public void listen(Receiver receiver) {
                log = receiver;
            }
        });
    }

    @Override
    public Optional<IntPredicate> shutdownRequester() {
        return Optional.of(target -> {
            if (target == processId) {
                system.members.forEach(member -> member.shutdownRequested = true);
            }
            return target == processId;
        });
    }

    @Override
    public boolean isShutdownRequested() {
        return shutdownRequested;
    }

    @Override
    public void close() {
        synchronized (SYSTEMS) {
            if (system.members.remove(this) && system.members.isEmpty()) {
                SYSTEMS.remove(name);
            }
        }
    }
}
