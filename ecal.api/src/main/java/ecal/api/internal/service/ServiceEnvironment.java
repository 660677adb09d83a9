package ecal.api.internal.service;

import ecal.api.core.EntityId;
import ecal.api.internal.discovery.Registry;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.topic.NodeMember;
import ecal.api.service.MethodSignature;
import ecal.api.spi.Daemons;
import ecal.api.spi.Relay;
import ecal.api.spi.ServiceCarrier;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What a node gives to each of its servers and clients.
 *
 * @param carrier null if calls stay inside the node
 * @param members where they list themselves while they are open
 * @param servers those of the node or of its isolated system, which its clients call without the carrier
 */
public record ServiceEnvironment(
        NodeRuntime runtime,
        Registry registry,
        @Nullable ServiceCarrier carrier,
        Set<NodeMember> members,
        Map<EntityId, NodeServer> servers,
        Relay.Watch relays,
        ScheduledThreadPoolExecutor alarms) {
    public ServiceEnvironment(
            NodeRuntime runtime,
            Registry registry,
            @Nullable ServiceCarrier carrier,
            Set<NodeMember> members,
            Map<EntityId, NodeServer> servers) {
        this(
                runtime,
                registry,
                carrier,
                members,
                servers,
                new Relay.Watch(runtime.workers()::executeSurely),
                new ScheduledThreadPoolExecutor(
                        1,
                        Thread.ofPlatform().daemon().name("ecal-call-deadlines").factory()));
        alarms.setRemoveOnCancelPolicy(true);
        alarms.setKeepAliveTime(5, TimeUnit.SECONDS);
        alarms.allowCoreThreadTimeOut(true);
        alarms.setRejectedExecutionHandler((_, _) -> {});
    }

    /** Runs a brief task at a time of {@link System#nanoTime()}. */
    Future<?> alarm(long time, Runnable task) {
        return alarms.schedule(
                () -> Daemons.repeat(null, () -> {
                    task.run();
                    return false;
                }),
                time - System.nanoTime(),
                TimeUnit.NANOSECONDS);
    }

    /** Refuses a method that peers would ignore. */
    MethodSignature check(MethodSignature method) {
        runtime.checkName("method name", method.name());
        runtime.checkType(method.requestType());
        runtime.checkType(method.responseType());
        return method;
    }
}
