package ecal.tests.promises;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.core.DataType;
import ecal.api.pubsub.Subscriber;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** Stock Linux grants a socket 208 KiB, far less than the largest message. */
class SmallBuffersTest extends OnOneLayer {
    @Override
    void startNodes() {}

    @Test
    void theLargestDescriptorArrives() {
        UnaryOperator<Configuration> stock = c -> c.set("transport_layer.udp.receive_buffer", "212992");
        DataType type = DataType.of("Big", "custom", new byte[4_000_000]);
        Subscriber<byte[]> subscriber = nodes.start("receiving", stock).subscriber(topic, Codec.bytes());

        connected(
                        nodes.start("sending", stock)
                                .publisher(topic, Codec.<byte[]>of(type, bytes -> bytes, bytes -> bytes)),
                        1)
                .send(new byte[1]);

        assertThat(next(subscriber).type()).isEqualTo(type);
    }
}
