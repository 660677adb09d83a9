package ecal.tests.churn;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Pattern;
import java.nio.ByteBuffer;
import java.util.List;

/** Cameras whose subscribers never read, beside a topic and a program that need the same memory. */
final class Greedy {
    private Greedy() {}

    /** Takes the layer, the size of a frame, and how many frames' worth of direct memory the program needs. */
    public static void main(String[] args) {
        boolean inProcess = Layer.valueOf(args[0]) == Layer.IN_PROCESS;
        int size = Integer.parseInt(args[1]);
        try (Ecal ecal = Ecal.initialize("greedy")) {
            for (String topic : List.of("left", "right", "rear")) {
                ecal.subscriber(
                        topic,
                        Codec.bytes(),
                        o -> o.layer(Layer.IN_PROCESS, inProcess).waitStrategy(WaitStrategy.CALLER));
                Publisher<byte[]> camera = connected(ecal.publisher(topic, Codec.bytes()), 1);
                for (int i = 0; i < 100; i++) {
                    assertThat(camera.send(new byte[size])).isEqualTo(SendResult.SENT);
                }
            }
            Subscriber<byte[]> subscriber =
                    ecal.subscriber("maps", Codec.bytes(), o -> o.layer(Layer.IN_PROCESS, inProcess));
            Publisher<byte[]> maps =
                    connected(ecal.publisher("maps", Codec.bytes(), o -> o.reliability(Reliability.RELIABLE)), 1);
            for (int i = 1; i <= 10; i++) {
                // A small message leaves its subscriber asleep on a block that the large one must wait for.
                for (int bytes : new int[] {8, 2 * size}) {
                    assertThat(maps.send(Pattern.numbered(i, bytes))).isEqualTo(SendResult.SENT);
                    assertThat(next(subscriber).value()).hasSize(bytes);
                }
            }
            assertThat(ByteBuffer.allocateDirect(Integer.parseInt(args[2]) * size)
                            .isDirect())
                    .isTrue();
        }
    }
}
