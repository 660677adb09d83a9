package ecal.tests.crashes;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.tests.crashes.Victim.Kind;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@NeedsWheel
class DeadSubscriberTest {
    private static final Duration TIMEOUT = Duration.ofMillis(600);

    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Random random = new Random(1);

    @ParameterizedTest
    @EnumSource(names = {"JAVA_SUBSCRIBER", "WHEEL_SUBSCRIBER"})
    void costsAnAcknowledgingPublisherOneTimeoutAtMost(Kind kind, @TempDir Path directory) {
        Sandbox sandbox = nodes.sandbox().withRefresh(Duration.ofMillis(100));
        String prefix = sandbox.topic("dead");
        Ecal ecal = nodes.start("publisher", c -> c.registration(r -> r.timeout(Duration.ofHours(1))));
        List<Publisher<byte[]>> publishers = kind.routes().stream()
                .filter(route -> route.acknowledged)
                .map(route -> route.publisher(ecal, prefix))
                .toList();
        try (var _ = new Victim(kind, sandbox, sandbox.writeYaml(directory).getParent(), prefix, false)) {
            for (Publisher<byte[]> publisher : publishers) {
                publisher.reconfigure(o -> o.acknowledgeTimeout(TIMEOUT));
                Nodes.until(() -> publisher.send(Stamped.next(random)) == SendResult.SENT);
            }
        }

        for (Publisher<byte[]> publisher : publishers) {
            assertThat(IntStream.range(0, 30).filter(_ -> timesOut(publisher)).count())
                    .isLessThanOrEqualTo(1);
        }
    }

    @Test
    void itsMissingFilesAreNotBlamedOnTheSetUp(@TempDir Path directory) {
        Sandbox sandbox = nodes.sandbox();
        String prefix = sandbox.topic("dead");
        Ecal ecal = nodes.start("publisher", c -> c.registration(r -> r.timeout(Duration.ofHours(1))));
        Publisher<byte[]> publisher = Route.RING.publisher(ecal, prefix);
        try (var _ = new Victim(
                Kind.JAVA_SUBSCRIBER, sandbox, sandbox.writeYaml(directory).getParent(), prefix, false)) {
            Nodes.connected(publisher, 1);
        }
        Nodes.until(() -> publisher.subscriberCount() == 0);

        // Makes it look for a layer again.
        publisher.reconfigure(o -> o.sendTimeout(TIMEOUT));

        assertThat(nodes.nextProblem()).hasMessageContaining("probably died");
    }

    private boolean timesOut(Publisher<byte[]> publisher) {
        long start = System.nanoTime();
        return publisher.send(Stamped.next(random)) == SendResult.NOT_ACKNOWLEDGED
                && System.nanoTime() - start >= TIMEOUT.toNanos();
    }
}
