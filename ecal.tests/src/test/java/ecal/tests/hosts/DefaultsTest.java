package ecal.tests.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.pubsub.SendResult;
import ecal.tests.harness.Host;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.NeedsNamespaces;
import ecal.tests.harness.Network;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Two hosts with multicast, and no option on either. */
@NeedsNamespaces
class DefaultsTest {
    private static final Duration EXPIRY = Duration.ofMillis(1500);

    @AutoClose
    private final Sandbox sandbox =
            Sandbox.create().with("communication_mode", "network").withRefresh(Duration.ofMillis(200));

    @AutoClose
    private final Network network = Network.create();

    private final Host alpha = network.host("alpha").plugIn();
    private final Host beta = network.host("beta").plugIn();

    @Test
    void eachMessageTakesTheLayerThatItNeeds() {
        JavaPeer sender = alpha.java(sandbox);
        JavaPeer receiver = beta.java(sandbox);
        connect(sender, receiver, "reliable", Reliability.RELIABLE);
        connect(sender, receiver, "acknowledged", Reliability.BEST_EFFORT);
        connect(sender, receiver, "camera", Reliability.BEST_EFFORT);
        connect(sender, receiver, "chosen", Reliability.BEST_EFFORT, Layer.UDP);

        sender.send("reliable", 1, 8, Duration.ZERO);
        assertThat(receiver.awaitClock("reliable", 1).layer()).isEqualTo(Layer.TCP);
        assertThat(sender.sendAcknowledged("acknowledged", Nodes.WAIT)).isEqualTo(SendResult.SENT);
        sender.send("chosen", 1, 30_000, Duration.ZERO);
        assertThat(receiver.awaitClock("chosen", 1).layer()).isEqualTo(Layer.UDP);
        sender.send("camera", 1, 3000, Duration.ZERO);
        assertThat(receiver.awaitClock("camera", 1).layer()).isEqualTo(Layer.UDP);
        assertThat(alpha.run("nstat -asz IpFragCreates")).anyMatch(line -> line.matches("IpFragCreates +0 .*"));

        beta.losePackets(1);
        assertThat(sender.send("camera", 20, 400_000, Duration.ofMillis(33))).isEqualTo(20);
        assertThat(receiver.awaitClock("camera", 21)).isEqualTo(new JavaPeer.Tally(21, 0, 0, 21, Layer.TCP, 1));
        assertThat(sender.problems()).isEmpty();
    }

    @Test
    void connectedNodesDoNotExpireForLostRegistrations() {
        Sandbox impatient = sandbox.with("registration.registration_timeout", EXPIRY.toMillis());
        JavaPeer sender = alpha.java(impatient);
        JavaPeer receiver = beta.java(impatient);
        connect(sender, receiver, "orders", Reliability.RELIABLE);

        Stream.of(alpha, beta).forEach(host -> host.filter("meta l4proto udp drop"));

        assertThat(sender.send("orders", 30, 8, EXPIRY.dividedBy(15))).isEqualTo(30);
        assertThat(receiver.awaitClock("orders", 30)).isEqualTo(new JavaPeer.Tally(30, 0, 0, 30, Layer.TCP, 1));
    }

    private static void connect(
            JavaPeer sender, JavaPeer receiver, String topic, Reliability reliability, Layer... only) {
        receiver.subscribe(topic, only);
        sender.publish(topic, reliability);
        sender.awaitSubscribers(topic, 1);
    }
}
