package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.spi.OutletContext;
import ecal.api.spi.Patience;
import ecal.api.spi.Peer;
import java.util.List;

/** A publisher as its layers see it. */
record PublisherContext(NodePublisher<?> publisher, OutboundRoutes routes) implements OutletContext {
    @Override
    public EntityId id() {
        return publisher.id();
    }

    @Override
    public String topic() {
        return publisher.topic();
    }

    @Override
    public PublisherOptions options() {
        return publisher.options();
    }

    @Override
    public List<Peer> subscribersWith(Layer layer) {
        synchronized (publisher.node.registry()) {
            return routes.all().stream()
                    .filter(route -> route.subscriber.offer(layer) != null)
                    .map(route -> route.peer(layer, 0))
                    .toList();
        }
    }

    @Override
    public void offerChanged() {
        publisher.announce();
    }

    @Override
    public Patience patience() {
        return publisher.patience;
    }

    @Override
    public void betweenSends(Runnable chore) {
        publisher.chores.add(chore);
    }
}
