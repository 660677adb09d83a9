package ecal.api.internal.topic;

import ecal.api.core.Layer;
import ecal.api.internal.discovery.Registry;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.spi.PayloadLayer;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * What a node gives to each of its publishers and subscribers.
 *
 * @param members where they list themselves while they are open
 * @param warmUp told of each layer in use, except by a single-threaded endpoint: that is for a program that is busy enough
 *     by itself, and whose code should be compiled for its own traffic
 */
public record TopicEnvironment(
        NodeRuntime runtime,
        Registry registry,
        Map<Layer, PayloadLayer> layers,
        Set<NodeMember> members,
        Consumer<Layer> warmUp,
        Supplier<Optional<Runnable>> threadFence) {}
