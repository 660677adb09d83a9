package ecal.tests.churn;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.LayerMode;
import ecal.api.config.PublisherOptions;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.NodeProgram;
import java.util.List;

/** Text publishers and subscribers that can use one layer only. */
final class OneLayer {
    static final List<Layer> BETWEEN_PROCESSES = List.of(Layer.RING, Layer.SHM, Layer.UDP, Layer.TCP);

    private OneLayer() {}

    static Publisher<String> publisher(Ecal ecal, String topic, Layer layer) {
        return ecal.publisher(topic, Codec.string(), options -> {
            PublisherOptions result = options;
            for (Layer each : Layer.values()) {
                result = result.layer(each, needs(layer).contains(each) ? LayerMode.ON_DEMAND : LayerMode.OFF);
            }
            return result;
        });
    }

    static Subscriber<String> subscriber(Ecal ecal, String topic, Layer layer) {
        return ecal.subscriber(topic, Codec.string(), NodeProgram.only(needs(layer)));
    }

    static List<Layer> needs(Layer layer) {
        return layer == Layer.RING ? List.of(Layer.RING, Layer.SHM) : List.of(layer);
    }
}
