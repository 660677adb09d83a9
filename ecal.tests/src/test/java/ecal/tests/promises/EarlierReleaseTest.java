package ecal.tests.promises;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Pattern;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Nodes of the first release exchange messages with ours, over the memory file where the rings differ. */
class EarlierReleaseTest extends OnOneLayer {
    @AutoClose
    private JavaPeer earlier;

    @BeforeEach
    void startEarlierRelease() {
        Build.need(Files.isDirectory(Build.earlierRelease()), "run .ci/api-diff first");
        earlier = new JavaPeer(Jvm.testClass(NodeProgram.class)
                .withLibrary(Build.earlierRelease().toString())
                .in(nodes.sandbox()));
    }

    @Test
    void messagesPassBothWaysOnEveryLayer() {
        for (Layer layer : List.of(Layer.SHM, Layer.TCP, Layer.UDP)) {
            List<Layer> enabled = layer == Layer.SHM ? List.of(Layer.values()) : List.of(layer);
            String name = topic + layer;
            earlier.subscribe(name, enabled.toArray(Layer[]::new));
            connected(sending.publisher(name, Codec.bytes()), 1).send(Pattern.of(5000, 1));
            assertThat(earlier.awaitClock(name, 1)).isEqualTo(new JavaPeer.Tally(1, 0, 0, 1, layer, 1));

            Subscriber<byte[]> subscriber =
                    receiving.subscriber(name + "back", Codec.bytes(), NodeProgram.only(enabled));
            earlier.publish(name + "back", Reliability.BEST_EFFORT);
            earlier.awaitSubscribers(name + "back", 1);
            assertThat(earlier.send(name + "back", 1, 5000, Duration.ZERO)).isOne();
            Sample<byte[]> sample = next(subscriber);
            assertThat(sample.layer()).isEqualTo(layer);
            assertThat(sample.value()).isEqualTo(Pattern.of(5000, 1));
        }
    }

    @Test
    void aPublisherSaysThatItsSubscriberOfAnotherTypeNeverConnects() {
        try (Child text = Jvm.testClass(TextSubscriber.class)
                .withLibrary(Build.earlierRelease().toString())
                .in(nodes.sandbox())
                .start(topic)) {
            sending.publisher(topic, Codec.of(DataType.of("Other", "custom"), (byte[] bytes) -> bytes, bytes -> bytes));
            assertThat(nodes.nextProblem()).hasMessageContainingAll("is refused by subscriber", "its own log says why");
            text.awaitErrorLine(line -> line.contains("refuses publisher"));
        }
    }

    @Test
    void itsSubscriberIsPromisedOnlyWhatItsQueueWillKeep() {
        earlier.subscribe(topic, Layer.SHM);
        Publisher<byte[]> publisher = connected(publisher(ACKNOWLEDGED), 1);
        // The first message stays unread until after the subscriber was paired anew.
        earlier.process().signal("STOP");
        assertThat(publisher.send(new byte[8])).isEqualTo(SendResult.NOT_ACKNOWLEDGED);
        assertThat(nodes.nextProblem()).hasMessageContaining("upgrade it");

        publisher.reconfigure(RELIABLE);
        earlier.process().signal("CONT");

        send(connected(publisher, 1), 2, 20, 8);
    }

    public static final class TextSubscriber {
        public static void main(String[] args) {
            try (Ecal ecal = Ecal.initialize("text subscriber")) {
                ecal.subscriber(args[0], Codec.string());
                ecal.awaitShutdown();
            }
        }
    }
}
