package ecal.api.internal.registration;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.spi.LayerOffer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A publisher or subscriber. */
public record TopicRegistration(
        Role role,
        EntityId id,
        Origin origin,
        String name,
        DataType type,
        List<LayerEntry> layers,
        TopicFigures figures,
        Handshake handshake,
        Map<String, String> attributes)
        implements Registration {

    /**
     * One layer of the entity.
     *
     * @param active whether data has passed through it
     */
    public record LayerEntry(LayerOffer offer, boolean enabled, boolean active) {}

    /** The offer for a layer that is usable. A publisher lists only layers that it has started, whatever their flag. */
    public @Nullable LayerOffer offer(Layer layer) {
        for (LayerEntry entry : layers) {
            if (entry.offer().layer() == layer && (entry.enabled() || role == Role.PUBLISHER)) {
                return entry.offer();
            }
        }
        return null;
    }
}
