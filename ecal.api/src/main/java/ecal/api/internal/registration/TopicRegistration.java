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
     * @param ecal5 whether the entry has the form that eCAL 5 writes
     */
    public record LayerEntry(LayerOffer offer, boolean enabled, boolean active, boolean ecal5) {
        public LayerEntry(LayerOffer offer, boolean enabled, boolean active) {
            this(offer, enabled, active, false);
        }
    }

    /** Only the layer entries tell, and eCAL 5 lists them from the start. */
    public boolean isEcal5() {
        return !origin.isJava() && layers.stream().anyMatch(LayerEntry::ecal5);
    }

    /** The offer for a layer that is usable. A publisher lists only layers that it has started, whatever their flag, and
     * so does a Java subscriber, which alone has tokens.
     */
    public @Nullable LayerOffer offer(Layer layer) {
        for (LayerEntry entry : layers) {
            if (entry.offer().layer() == layer
                    && (entry.enabled()
                            || role == Role.PUBLISHER
                            || entry.offer().token() != 0)) {
                return entry.offer();
            }
        }
        return null;
    }

    /** Whether a layer has carried a message. */
    public boolean hasUsed(Layer layer) {
        return layers.stream().anyMatch(entry -> entry.offer().layer() == layer && entry.active());
    }

    /**
     * Whether a layer is in service. A publisher of eCAL 5 lists every layer, and has files even with shared memory off, so
     * only its traffic tells. Until it has any, its default is assumed.
     */
    public boolean serves(Layer layer) {
        boolean listed = offer(layer) != null;
        return (role == Role.PUBLISHER && isEcal5())
                ? hasUsed(layer) || (listed && layer == Layer.SHM && isUnused())
                : listed;
    }

    /** Whether no layer has carried a message yet. */
    public boolean isUnused() {
        return layers.stream().noneMatch(LayerEntry::active);
    }
}
