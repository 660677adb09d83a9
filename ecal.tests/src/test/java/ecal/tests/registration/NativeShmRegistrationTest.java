package ecal.tests.registration;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@NeedsWheel
class NativeShmRegistrationTest {
    /** Native eCAL never lets an entity expire here, so only an unregistration that it has read disconnects one. */
    @ParameterizedTest(name = "native eCAL makes the queue: {0}")
    @ValueSource(booleans = {true, false})
    void messagesAndUnregistrationsPassBothWays(boolean nativeFirst) {
        try (Nodes nodes = new Nodes()) {
            Sandbox sandbox = nodes.sandbox()
                    .with("registration.local.transport_type", "shm")
                    .with("registration.registration_timeout", 600_000)
                    .withRefresh(Duration.ofMillis(200));
            if (!nativeFirst) {
                nodes.start("first", DomainFiles::overShm);
            }
            try (NativePeer peer = NativePeer.start(sandbox)) {
                exchange(nodes, peer);
            }
        }
    }

    private static void exchange(Nodes nodes, NativePeer peer) {
        Ecal ecal = nodes.start("java", DomainFiles::overShm);
        NativeSubscriber theirSubscriber = peer.subscriber("out", NativeOptions.text());
        NativePublisher theirPublisher = peer.publisher("in", NativeOptions.text());
        Subscriber<String> subscriber = ecal.subscriber("in", Codec.string());
        Publisher<String> publisher = connected(ecal.publisher("out", Codec.string()), 1);

        publisher.send("from Java");
        assertThat(theirSubscriber.next().text()).isEqualTo("from Java");
        theirPublisher.awaitSubscribers(1);
        theirPublisher.sendText("from native");
        assertThat(next(subscriber).value()).isEqualTo("from native");

        theirSubscriber.awaitPublishers(1);
        publisher.close();
        for (int i = 0; i < 20; i++) {
            ecal.publisher("later " + i, Codec.string());
        }
        theirSubscriber.awaitPublishers(0);

        DomainFiles files = new DomainFiles(nodes.sandbox());
        ecal.close();
        theirPublisher.awaitSubscribers(0);
        assertThat(nodes.takeProblems()).isEmpty();
        List<String> claims =
                files.lists().stream().filter(name -> name.endsWith("_java")).toList();
        nodes.start("next", DomainFiles::overShm);
        until(() -> files.lists().stream().noneMatch(claims::contains));
    }
}
