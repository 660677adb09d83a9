package ecal.api.internal.topic;

import ecal.api.core.Layer;
import ecal.api.internal.discovery.Registry;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.spi.PayloadLayer;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * What a node gives to each of its publishers and subscribers.
 *
 * @param members where they list themselves while they are open
 */
public record TopicEnvironment(
        NodeRuntime runtime,
        Registry registry,
        Map<Layer, PayloadLayer> layers,
        Set<NodeMember> members,
        Consumer<Layer> warmUp) {}
