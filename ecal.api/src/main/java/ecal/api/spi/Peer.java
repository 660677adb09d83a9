package ecal.api.spi;

import ecal.api.core.EntityId;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * The other end of a topic, as one layer sees it. Everything in it is untrusted.
 *
 * @param offer what the peer says about this layer
 * @param isJava whether the peer is a node of this library
 * @param pairing between Java nodes, the number that the publisher gave this connection; otherwise 0
 * @param source where the peer's registration came from, if over a network
 */
public record Peer(
        EntityId id,
        LayerOffer offer,
        boolean isJava,
        long pairing,
        @Nullable InetAddress source) {}
