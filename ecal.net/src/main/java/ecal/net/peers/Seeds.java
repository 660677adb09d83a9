package ecal.net.peers;

import ecal.api.config.PeerOptions;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeContext;
import ecal.net.socket.Dialer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps links to the addresses of one entry of {@code java.peers}, whose name is resolved again and again. */
final class Seeds {
    /** Nodes that are started together come up within this time. */
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private static final String REMEDY = "check java.peers, its java.port and the firewall";

    private final NodeContext node;
    private final Mesh mesh;
    private final Dialer dialer;
    private final InetSocketAddress entry;
    private final Attempts lookups;
    private final Map<InetAddress, Seed> seeds = new ConcurrentHashMap<>();

    private final class Seed {
        final Attempts attempts = new Attempts(node, PATIENCE);

        /** The node that last answered there. */
        volatile long answered;
    }

    Seeds(NodeContext node, Mesh mesh, Dialer dialer, InetSocketAddress entry) {
        this.node = node;
        this.mesh = mesh;
        this.dialer = dialer;
        this.entry = entry;
        lookups = new Attempts(node, PATIENCE);
    }

    /** Does not block. */
    void tend() {
        lookups.start(this::resolve);
    }

    private void resolve() {
        try {
            List<InetAddress> found = dialer.resolve(entry.getHostString());
            lookups.succeeded();
            seeds.keySet().retainAll(found);
            found.forEach(address -> seeds.computeIfAbsent(address, _ -> new Seed()));
        } catch (IOException e) {
            lookups.failed("the peer " + PeerOptions.print(entry), e, "check java.peers");
        }
        seeds.forEach((address, seed) -> {
            if (seed.answered != node.nodeNumber() && !mesh.isLinkedTo(seed.answered)) {
                seed.attempts.start(() -> dial(new InetSocketAddress(address, entry.getPort()), seed));
            }
        });
    }

    private void dial(InetSocketAddress address, Seed seed) {
        try {
            seed.answered = mesh.dial(address, true, 0);
            seed.attempts.succeeded();
        } catch (IOException | MalformedException e) {
            // It may have called us, which is enough.
            if (mesh.needsLinkTo(address)) {
                String name = PeerOptions.print(entry);
                String number = PeerOptions.print(address);
                seed.attempts.failed("the peer " + name + (name.equals(number) ? "" : " at " + number), e, REMEDY);
            }
        }
    }
}
