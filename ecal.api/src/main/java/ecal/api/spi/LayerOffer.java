package ecal.api.spi;

import ecal.api.core.Layer;
import java.util.List;

/**
 * What a registration says about one layer.
 *
 * @param files a publisher's shared-memory files
 * @param port a publisher's TCP port, or 0
 * @param token private to this library, and meaningful to the layer alone; 0 from native peers
 */
public record LayerOffer(Layer layer, List<String> files, int port, long token) {
    /** An offer without parameters. */
    public static LayerOffer of(Layer layer) {
        return new LayerOffer(layer, List.of(), 0, 0);
    }

    /** An offer with nothing but a token. */
    public static LayerOffer ofToken(Layer layer, long token) {
        return new LayerOffer(layer, List.of(), 0, token);
    }
}
