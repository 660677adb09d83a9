package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.spi.OutletContext;
import ecal.api.spi.Patience;
import ecal.api.spi.Peer;
import java.util.List;

/** A publisher as its layers see it. */
record PublisherContext(PublisherState state, SendGate gate, OutboundRoutes routes) implements OutletContext {
    @Override
    public EntityId id() {
        return state.id();
    }

    @Override
    public String topic() {
        return state.topic();
    }

    @Override
    public PublisherOptions options() {
        return state.options();
    }

    @Override
    public List<Peer> subscribersWith(Layer layer) {
        return routes.subscribersWith(layer);
    }

    @Override
    public boolean isOpen() {
        return state.isOpen();
    }

    @Override
    public void offerChanged() {
        routes.offerChanged();
    }

    @Override
    public Patience patience() {
        return state.patience();
    }

    @Override
    public void betweenSends(Runnable chore) {
        gate.betweenSends(chore);
    }
}
