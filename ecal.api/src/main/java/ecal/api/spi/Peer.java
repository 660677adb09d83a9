package ecal.api.spi;

import ecal.api.core.EntityId;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * The other end of a topic, as one layer sees it. Everything in it is untrusted.
 *
 * @param offer what the peer says about this layer
 * @param node the one that it belongs to
 * @param pairing between Java nodes, the number that the publisher gave this connection; otherwise 0
 * @param source where the peer's registration came from, if over a network
 */
public record Peer(
        EntityId id,
        LayerOffer offer,
        NodeAddress node,
        long pairing,
        @Nullable InetAddress source) {
    /** Whether the peer is a node of this library. */
    public boolean isJava() {
        return node.number() != 0;
    }
}
