package ecal.tests.crashes;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import java.time.Duration;

/** The ways a message can travel. Each has topics of its own. */
enum Route {
    RING(Layer.RING, false),
    RING_ACKNOWLEDGED(Layer.RING, true),
    COPYING(Layer.SHM, false),
    ZERO_COPY(Layer.SHM, false),
    ACKNOWLEDGED(Layer.SHM, true),
    UDP(Layer.UDP, false),
    TCP(Layer.TCP, false);

    static final Duration ACKNOWLEDGE_TIMEOUT = Duration.ofMillis(200);
    /** The manual's bound for one failing process, apart from the acknowledge timeout. */
    static final Duration MEMORY_FILE_BOUND = Duration.ofMillis(1300);
    /** What a busy machine may add to a bound. */
    static final Duration SCHEDULING = Duration.ofSeconds(1);

    final Layer layer;
    final boolean acknowledged;

    Route(Layer layer, boolean acknowledged) {
        this.layer = layer;
        this.acknowledged = acknowledged;
    }

    Publisher<byte[]> publisher(Ecal ecal, String prefix) {
        return ecal.publisher(
                prefix + name(),
                Codec.bytes(),
                o -> o.zeroCopy(this == ZERO_COPY)
                        .acknowledgeTimeout(acknowledged ? ACKNOWLEDGE_TIMEOUT : Duration.ZERO));
    }

    /** The subscriber chooses the layer, and is shown messages that are out of order. */
    Subscriber<byte[]> subscriber(Ecal ecal, String prefix) {
        return ecal.subscriber(
                prefix + name(),
                Codec.bytes(),
                o -> o.dropOutOfOrder(false)
                        .layer(Layer.RING, layer == Layer.RING)
                        .layer(Layer.SHM, layer == Layer.RING || layer == Layer.SHM)
                        .layer(Layer.UDP, layer == Layer.UDP)
                        .layer(Layer.TCP, layer == Layer.TCP));
    }

    Duration sendBound() {
        return (layer == Layer.SHM ? MEMORY_FILE_BOUND : Duration.ZERO)
                .plus(acknowledged ? ACKNOWLEDGE_TIMEOUT : Duration.ZERO);
    }
}
