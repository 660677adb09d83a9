package ecal.tests.promises;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.config.SubscriberOptions;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;

/** A sending and a receiving node, and endpoints that only one layer can connect. */
abstract class OnOneLayer {
    static final UnaryOperator<PublisherOptions> RELIABLE = o -> o.reliability(Reliability.RELIABLE);
    static final UnaryOperator<PublisherOptions> ACKNOWLEDGED = o -> o.acknowledgeTimeout(WAIT);

    @AutoClose
    final Nodes nodes = new Nodes();

    final String topic = nodes.sandbox().topic("promise");
    final Semaphore release = new Semaphore(0);
    Ecal sending;
    Ecal receiving;

    @BeforeEach
    void startNodes() {
        sending = nodes.start("sending");
        receiving = nodes.start("receiving");
    }

    @AfterEach
    void unblockCallbacks() {
        release.release(1_000_000);
    }

    Publisher<byte[]> publisher(UnaryOperator<PublisherOptions> options) {
        return sending.publisher(topic, Codec.bytes(), options);
    }

    Subscriber<byte[]> subscriber(Layer layer) {
        return subscriber(layer, o -> o);
    }

    Subscriber<byte[]> subscriber(Layer layer, UnaryOperator<SubscriberOptions> options) {
        return (layer == Layer.IN_PROCESS ? sending : receiving)
                .subscriber(topic, Codec.bytes(), o -> options.apply(only(layer).apply(o)));
    }

    static UnaryOperator<SubscriberOptions> only(Layer layer) {
        return NodeProgram.only(layer == Layer.RING ? List.of(Layer.RING, Layer.SHM) : List.of(layer));
    }

    /** Sends the numbered messages of a range, each of which must be SENT. */
    static void send(Publisher<byte[]> publisher, long first, long last, int size) {
        for (long number = first; number <= last; number++) {
            assertThat(publisher.send(Pattern.numbered(number, size)))
                    .as("message %d", number)
                    .isEqualTo(SendResult.SENT);
        }
    }

    /** Polls for the numbered messages of a range, which must come whole and in order. */
    static void expect(Subscriber<byte[]> subscriber, long first, long last) {
        for (long number = first; number <= last; number++) {
            byte[] value = next(subscriber).value();
            assertThat(Pattern.numberOf(value)).isEqualTo(number);
            assertThat(Arrays.equals(value, Pattern.numbered(number, value.length)))
                    .as("the bytes of message %d", number)
                    .isTrue();
        }
    }

    /** The file that a publisher announces for a layer. */
    static Path fileOf(Publisher<?> publisher, Layer layer) {
        String line = publisher
                .dump()
                .lines()
                .filter(each -> each.startsWith("layer " + layer))
                .findFirst()
                .orElseThrow();
        return Path.of("/dev/shm", line.substring(line.indexOf('[') + 1, line.indexOf(']')));
    }
}
