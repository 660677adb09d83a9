package ecal.bench.worker;

import com.google.protobuf.BytesValue;
import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** Sends over several layers with several codecs, as a real program does, so that the JIT cannot count on one of each. */
final class Medley {
    private static final int MESSAGES = 3000;
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    private Medley() {}

    static void play(Ecal ecal) {
        for (Layer layer : List.of(Layer.IN_PROCESS, Layer.SHM, Layer.RING)) {
            exchange(ecal, layer, Codec.string(), "text", _ -> {});
            exchange(ecal, layer, Codec.bytes(), new byte[100], _ -> {});
            exchange(
                    ecal,
                    layer,
                    Protobuf.codec(BytesValue.getDefaultInstance()),
                    BytesValue.getDefaultInstance(),
                    _ -> {});
        }
    }

    private static <T> void exchange(Ecal ecal, Layer layer, Codec<T> codec, T value, Consumer<Sample<T>> consumer) {
        String topic = "medley " + ProcessHandle.current().pid() + " " + layer + " " + codec.type();
        try (Subscriber<T> subscriber = ecal.subscriber(
                        topic,
                        codec,
                        o -> o.layer(Layer.IN_PROCESS, layer == Layer.IN_PROCESS)
                                .layer(Layer.RING, layer == Layer.RING)
                                .waitStrategy(WaitStrategy.CALLER));
                Publisher<T> publisher = ecal.publisher(topic, codec)) {
            publisher.awaitSubscribers(1, PATIENCE);
            for (int i = 0; i < MESSAGES; i++) {
                if (publisher.send(value) != SendResult.SENT || !subscriber.poll(PATIENCE, consumer)) {
                    throw new IllegalStateException("a message of '" + topic + "' did not arrive");
                }
            }
        }
    }
}
