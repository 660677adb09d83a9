package ecal.api.internal.node;

import ecal.api.config.CommunicationMode;
import ecal.api.config.Configuration;
import ecal.api.config.PeerOptions;
import ecal.api.config.RegistrationOptions;
import ecal.api.config.RegistrationTransport;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.internal.discovery.Carriers;
import ecal.api.internal.discovery.Listening;
import ecal.api.internal.discovery.Registry;
import ecal.api.internal.inprocess.InProcessLayer;
import ecal.api.internal.inprocess.IsolatedTransport;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.service.NodeServer;
import ecal.api.spi.Bell;
import ecal.api.spi.LinkCarrier;
import ecal.api.spi.LogCarrier;
import ecal.api.spi.NodeContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.RegistrationCarrier;
import ecal.api.spi.ServiceCarrier;
import ecal.api.spi.Transport;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The transport modules that are present, each started for one node. */
final class Transports {
    private final List<Transport> open = new ArrayList<>();
    private Map<EntityId, NodeServer> servers = new ConcurrentHashMap<>();

    void open(NodeRuntime node) {
        Optional<String> isolated = node.configuration().isolatedSystem();
        if (isolated.isPresent()) {
            IsolatedTransport transport = new IsolatedTransport(
                    isolated.get(), node.processId(), node.configuration().isLockstep());
            node.setLockstep(transport.lockstep());
            open.add(transport);
            servers = transport.servers();
        } else if (node.configuration().isLockstep()) {
            throw new EcalException(
                    "java.lockstep needs an isolated system: use Configuration.isolated().lockstep(), or set java.isolated_system");
        } else {
            Providers.find().forEach(provider -> provider.open(node).ifPresent(open::add));
        }
    }

    /** The servers that the node's clients call without a carrier. */
    Map<EntityId, NodeServer> servers() {
        return servers;
    }

    Map<Layer, PayloadLayer> layers() {
        Map<Layer, PayloadLayer> layers = new EnumMap<>(Layer.class);
        layers.put(Layer.IN_PROCESS, new InProcessLayer(null));
        open.forEach(transport -> transport.layers().forEach(layer -> layers.put(layer.layer(), layer)));
        return layers;
    }

    /**
     * Returns null if there is no transport at all.
     *
     * @throws EcalException if none of the transports carries registrations in the configured way
     */
    @Nullable
    RegistrationCarrier openRegistrations(NodeRuntime node, Registry registry) {
        Optional<LinkCarrier> links =
                first(transport -> transport.openLinks(Listening.overLinks(node, registry), registry::welcome));
        if (links.isEmpty()) {
            PeerOptions peers = node.configuration().peers();
            if ((peers.port() != 0 || !peers.addresses().isEmpty())
                    && node.configuration().isolatedSystem().isEmpty()) {
                throw new EcalException("java.port and java.peers need the module ecal.net; add it");
            }
            return openCommon(node, new Listening(node, registry, _ -> false));
        }
        node.identity().takeLinksOn(links.get().port());
        return new Carriers(
                Objects.requireNonNull(openCommon(node, new Listening(node, registry, links.get()::isLinkedTo))),
                links.get());
    }

    private @Nullable RegistrationCarrier openCommon(NodeContext node, RegistrationCarrier.Receiver receiver) {
        if (open.isEmpty()) {
            node.report(new EcalException(
                    "This node reaches no other node, as it has no transport: depend on ecal:ecal, which"
                            + " brings ecal.shm and ecal.net, or start it with Configuration.isolated()"
                            + " if it is meant to be alone"));
            return null;
        }
        Configuration configuration = node.configuration();
        boolean local = configuration.mode() == CommunicationMode.LOCAL;
        RegistrationOptions options = configuration.registration();
        RegistrationTransport way = local ? options.localTransport() : RegistrationTransport.UDP;
        return first(transport -> transport.openRegistrations(way, receiver))
                .or(() -> local && !options.isLocalTransportSet() ? fallBack(node, receiver) : Optional.empty())
                .orElseThrow(() -> new EcalException("Cannot find other nodes: " + missing(local, way)));
    }

    private Optional<RegistrationCarrier> fallBack(NodeContext node, RegistrationCarrier.Receiver receiver) {
        node.report(
                new EcalException("This node registers over shared memory, as ecal.net is missing, and so meets no node"
                        + " with the default settings: depend on ecal:ecal, or set"
                        + " registration.local.transport_type to shm everywhere"));
        return first(transport -> transport.openRegistrations(RegistrationTransport.SHM, receiver));
    }

    private static String missing(boolean local, RegistrationTransport way) {
        if (!local) {
            return "communication_mode is network, which needs the module ecal.net; add it, or set the mode to local";
        }
        return way == RegistrationTransport.UDP
                ? "registration.local.transport_type is udp, which needs the module ecal.net; add it, or set shm"
                : "registration.local.transport_type is shm, but the module ecal.shm is missing or cannot run here;"
                        + " add it, or set udp";
    }

    @Nullable
    LogCarrier logs() {
        return first(Transport::logs).orElse(null);
    }

    @Nullable
    ServiceCarrier services() {
        return first(Transport::services).orElse(null);
    }

    boolean requestShutdown(int processId) {
        return first(Transport::shutdownRequester)
                .orElseThrow(() -> new EcalException("Cannot ask process " + processId + " to shut down: the request"
                        + " travels through shared memory, but the module ecal.shm is missing or cannot run here"))
                .test(processId);
    }

    boolean isShutdownRequested() {
        return open.stream().anyMatch(Transport::isShutdownRequested);
    }

    boolean haveResourcesToSpare() {
        return open.stream().allMatch(Transport::hasResourcesToSpare);
    }

    Optional<Runnable> threadFence() {
        return first(Transport::threadFence);
    }

    InstantSource openClock(String name) {
        return first(transport -> transport.openClock(name))
                .orElseThrow(
                        () -> new EcalException(
                                "time.rt is ecaltime-linuxptp, which needs the module ecal.shm on Linux; add it, or name another clock"));
    }

    Optional<Bell> openBell() {
        return first(Transport::openBell);
    }

    void tidy() {
        open.forEach(Transport::tidy);
    }

    void close() {
        open.reversed().forEach(Transport::close);
    }

    private <T> Optional<T> first(Function<Transport, Optional<T>> offer) {
        return open.stream().map(offer).flatMap(Optional::stream).findFirst();
    }
}
