package ecal.api.internal.runtime;

import ecal.api.config.Configuration;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.Origin;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.spi.NodeAddress;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.concurrent.atomic.AtomicLong;

/** Who a node is, and the source of its entities' ids. */
public final class NodeIdentity {
    final String hostName = readHostName();
    final int processId = (int) ProcessHandle.current().pid();
    private volatile Origin origin;
    private final AtomicLong nextNumber;
    private final boolean isolated;

    NodeIdentity(String unitName, Configuration configuration) {
        isolated = configuration.isolatedSystem().isPresent();
        // Peers key their tables by id alone, and containers share process ids, so nothing but chance makes it unique.
        SecureRandom random = new SecureRandom();
        nextNumber = new AtomicLong(random.nextLong() >>> 2 | 1L << 61);
        String domain = configuration.registration().shmTransportDomain();
        origin = new Origin(
                ProcessHandle.current().info().command().orElse("java"),
                unitName,
                domain.isEmpty() ? hostName : domain,
                new NodeAddress(nextNumber.getAndIncrement(), 0));
    }

    /** Before the node announces anything. */
    public void takeLinksOn(int port) {
        Origin before = origin;
        origin = new Origin(
                before.processName(), before.unitName(), before.domain(), new NodeAddress(before.node(), port));
    }

    public Origin origin() {
        return origin;
    }

    public EntityId newId() {
        return new EntityId(nextNumber.getAndIncrement(), processId, hostName);
    }

    public boolean isSameNode(Registration peer) {
        return peer.origin().node() == origin.node();
    }

    /** Whether messages and calls can be handed to the peer directly. An isolated node knows no other kind. */
    public boolean isAtHand(Registration peer) {
        return isolated || isSameNode(peer);
    }

    public boolean isSameHost(Registration peer) {
        return peer.id().hostName().equals(hostName);
    }

    public boolean isSameDomain(Registration peer) {
        return peer.origin().domain().equals(origin.domain());
    }

    /** Whether the peer takes this node for a local one: eCAL 5 goes by the domain, and eCAL 6 by the host name. */
    public boolean isLocalTo(TopicRegistration peer) {
        return peer.isEcal5() ? isSameDomain(peer) : isSameHost(peer);
    }

    /** Native eCAL compares the result of {@code gethostname}; {@code InetAddress} would also need it to resolve. */
    private static String readHostName() {
        try {
            Path kernel = Path.of("/proc/sys/kernel/hostname");
            return Files.isReadable(kernel)
                    ? Files.readAllLines(kernel).getFirst()
                    : InetAddress.getLocalHost().getHostName();
        } catch (IOException e) {
            throw new EcalException(
                    "Cannot find this host's name: " + e.getMessage() + "; add it to the hosts file", e);
        }
    }
}
