package ecal.api.internal.publish;

import ecal.api.config.LayerMode;
import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.runtime.NodeIdentity;
import java.util.ArrayList;
import java.util.List;

/** Ranks the layers that a publisher may use for one subscriber. */
final class LayerChoice {
    private LayerChoice() {}

    /** The layers that both ends have enabled, best first. With {@code outgrewUdp}, a message has shown that it needs TCP. */
    static List<Layer> candidates(
            NodeIdentity self, PublisherOptions options, TopicRegistration subscriber, boolean outgrewUdp) {
        List<Layer> ranking = new ArrayList<>(priority(self, options, subscriber));
        ranking.removeIf(layer -> !isEnabled(layer, options, subscriber));
        boolean promises = options.reliability() == Reliability.RELIABLE
                || options.acknowledgeTimeout().isPositive()
                || options.history() > 0;
        if ((promises || (outgrewUdp && subscriber.origin().isJava()))
                && options.prefersTcpWhereNeeded(self.isSameHost(subscriber))
                && ranking.contains(Layer.UDP)
                && ranking.remove(Layer.TCP)) {
            ranking.add(ranking.indexOf(Layer.UDP), Layer.TCP);
        }
        int shared = ranking.indexOf(Layer.SHM);
        if (shared >= 0 && isEnabled(Layer.RING, options, subscriber)) {
            ranking.add(shared, Layer.RING);
        }
        if (self.isAtHand(subscriber) && isEnabled(Layer.IN_PROCESS, options, subscriber)) {
            // Delivery inside the node copies, so a publisher that wants zero copy is better off without.
            boolean sharedFirst = options.zeroCopy() && shared == 0;
            ranking.add(sharedFirst ? ranking.indexOf(Layer.SHM) + 1 : 0, Layer.IN_PROCESS);
        }
        return ranking;
    }

    private static List<Layer> priority(NodeIdentity self, PublisherOptions options, TopicRegistration subscriber) {
        if (subscriber.isEcal5() && !self.isSameHost(subscriber) && self.isSameDomain(subscriber)) {
            // It goes by its host group alone.
            return options.localPriority();
        }
        boolean java = subscriber.origin().isJava();
        if (self.isSameHost(subscriber) && (java || self.isSameDomain(subscriber))) {
            return options.localPriority();
        }
        List<Layer> layers =
                new ArrayList<>(self.isSameHost(subscriber) ? options.localPriority() : options.networkPriority());
        layers.removeIf(Layer.SHM::equals);
        if (options.localPriority().contains(Layer.SHM) && !subscriber.isEcal5()) {
            if (self.isSameHost(subscriber)) {
                // Another domain suggests another /dev/shm, and a native subscriber cannot tell us.
                layers.addLast(Layer.SHM);
            } else if (java && self.isSameDomain(subscriber)) {
                layers.addFirst(Layer.SHM);
            }
        }
        return layers;
    }

    private static boolean isEnabled(Layer layer, PublisherOptions options, TopicRegistration subscriber) {
        return options.layer(layer) != LayerMode.OFF && subscriber.offer(layer) != null;
    }
}
