package ecal.api.internal.monitoring;

import ecal.api.core.EcalException;
import ecal.api.core.Glob;
import ecal.api.core.Handle;
import ecal.api.internal.discovery.KnownEntity;
import ecal.api.internal.discovery.Registry;
import ecal.api.internal.registration.ProcessRegistration;
import ecal.api.internal.registration.ServiceRegistration;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.runtime.Listeners;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.monitoring.EntityEvent;
import ecal.api.monitoring.EntityInfo;
import ecal.api.monitoring.Follower;
import ecal.api.monitoring.Monitoring;
import ecal.api.monitoring.ProcessInfo;
import ecal.api.monitoring.ServiceInfo;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/** Reads the registry's table of peers, and keeps no table of its own. A node makes it when it is first asked for. */
public final class NodeMonitoring implements Monitoring {
    /** The topic for which a follower is making a subscriber. */
    public static final ScopedValue<String> FOLLOWED = ScopedValue.newInstance();

    private static final Comparator<EntityInfo> ORDER = Comparator.comparing(EntityInfo::name)
            .thenComparing(entity -> entity.id().hostName())
            .thenComparingInt(entity -> entity.id().processId())
            .thenComparingLong(entity -> entity.id().number());

    private final NodeRuntime runtime;
    private final Registry registry;
    private final IntPredicate shutdown;
    private final Runnable warmUp;
    private final Listeners<EntityEvent> listeners;
    /** Until now the node has passed over topics, which a first snapshot gives their owners this long to repeat. */
    private final long caughtUp = System.nanoTime() + TimeUnit.SECONDS.toNanos(1);

    /** A publisher that is made in a lockstep callback needs its followers before that sends. */
    private final Listeners<EntityEvent> followers;

    private volatile boolean open = true;

    private record Event(Kind kind, EntityInfo entity) implements EntityEvent {}

    private record Entities(
            boolean isComplete,
            List<ProcessInfo> processes,
            List<TopicInfo> publishers,
            List<TopicInfo> subscribers,
            List<ServiceInfo> servers,
            List<ServiceInfo> clients)
            implements Snapshot {}

    /** Creates it; {@code shutdown} sends a request to a process id, and returns whether it arrived. */
    public NodeMonitoring(NodeRuntime runtime, Registry registry, IntPredicate shutdown, Runnable warmUp) {
        this.warmUp = warmUp;
        this.runtime = runtime;
        this.registry = registry;
        this.shutdown = shutdown;
        Consumer<Throwable> onFailure =
                failure -> runtime.report(new EcalException("A monitoring listener failed: " + failure, failure));
        listeners = new Listeners<>(runtime::runStep, onFailure);
        followers = new Listeners<>(runtime::runWhileConnecting, onFailure);
        registry.monitor((entity, present) -> {
            EntityEvent event = event(entity, present);
            listeners.fire(event);
            followers.fire(event);
        });
    }

    @Override
    public Snapshot snapshot() {
        registry.awaitAsked(caughtUp);
        boolean complete = registry.isComplete();
        List<EntityInfo> all = registry.known().stream()
                .map(NodeMonitoring::view)
                .sorted(ORDER)
                .toList();
        return new Entities(
                complete,
                select(all, EntityInfo.Kind.PROCESS, ProcessInfo.class),
                select(all, EntityInfo.Kind.PUBLISHER, TopicInfo.class),
                select(all, EntityInfo.Kind.SUBSCRIBER, TopicInfo.class),
                select(all, EntityInfo.Kind.SERVER, ServiceInfo.class),
                select(all, EntityInfo.Kind.CLIENT, ServiceInfo.class));
    }

    @Override
    public Handle onEvent(Consumer<? super EntityEvent> listener) {
        synchronized (registry) {
            return listeners.add(
                    listener,
                    registry.known().stream().map(entity -> event(entity, true)).toList());
        }
    }

    @Override
    public Handle follow(Collection<Glob> topics, Follower follower) {
        // Otherwise the first subscriber would do that, just when its publisher is about to send.
        warmUp.run();
        return new Following(runtime, this, List.copyOf(topics), Objects.requireNonNull(follower, "follower")).start();
    }

    @Override
    public boolean requestShutdown(int processId) {
        return requestShutdownOf(process -> process.id().processId() == processId) > 0;
    }

    @Override
    public int requestShutdown(String unitName) {
        Objects.requireNonNull(unitName, "unitName");
        return requestShutdownOf(process -> process.unitName().equals(unitName));
    }

    @Override
    public int requestShutdownOfOthers() {
        return requestShutdownOf(process -> process.id().processId() != runtime.processId());
    }

    /** Precedes the closing of the node's members. */
    public void stopFollowing() {
        open = false;
    }

    /** Tells only of what happens from now on. */
    Handle addFollower(Consumer<EntityEvent> follower) {
        return followers.add(follower, List.of());
    }

    boolean isOpen() {
        return open;
    }

    public void close(long deadline) {
        listeners.close(deadline);
        followers.close(deadline);
    }

    private int requestShutdownOf(Predicate<ProcessInfo> wanted) {
        List<Integer> processIds = snapshot().processes().stream()
                .filter(process -> process.id().hostName().equals(runtime.hostName()) && wanted.test(process))
                .map(process -> process.id().processId())
                .distinct()
                .toList();
        int reached = 0;
        EcalException failure = null;
        for (int processId : processIds) {
            try {
                reached += shutdown.test(processId) ? 1 : 0;
            } catch (EcalException e) {
                if (failure == null) {
                    failure = e;
                } else {
                    failure.addSuppressed(e);
                }
            }
        }
        if (failure != null) {
            throw failure;
        }
        return reached;
    }

    private static EntityEvent event(KnownEntity entity, boolean present) {
        return new Event(present ? EntityEvent.Kind.APPEARED : EntityEvent.Kind.GONE, view(entity));
    }

    private static EntityInfo view(KnownEntity entity) {
        return switch (entity.registration) {
            case ProcessRegistration process -> new ProcessView(entity, process);
            case TopicRegistration topic -> new TopicView(entity, topic);
            case ServiceRegistration service -> new ServiceView(entity, service);
        };
    }

    private static <T> List<T> select(List<EntityInfo> all, EntityInfo.Kind kind, Class<T> type) {
        return all.stream()
                .filter(entity -> entity.kind() == kind)
                .map(type::cast)
                .toList();
    }
}
