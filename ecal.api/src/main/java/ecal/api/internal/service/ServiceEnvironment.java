package ecal.api.internal.service;

import ecal.api.core.EntityId;
import ecal.api.internal.discovery.Registry;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.topic.NodeMember;
import ecal.api.service.MethodSignature;
import ecal.api.spi.ServiceCarrier;
import java.util.Map;
import java.util.Set;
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
        Map<EntityId, NodeServer> servers) {

    /** Refuses a method that peers would ignore. */
    MethodSignature check(MethodSignature method) {
        runtime.checkName("method name", method.name());
        runtime.checkType(method.requestType());
        runtime.checkType(method.responseType());
        return method;
    }
}
