package ecal.tests.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.config.LayerMode;
import ecal.api.config.Overflow;
import ecal.api.core.Layer;
import ecal.api.core.ProcessState;
import ecal.api.monitoring.Monitoring;
import ecal.api.monitoring.ProcessInfo;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("shm")
class MonitoringTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Ecal watcher = nodes.start("watcher", MonitoringTest::quick);
    private final Monitoring monitoring = watcher.monitoring();
    private final Ecal other = nodes.start("other", MonitoringTest::quick);

    @Test
    void aSnapshotHasBothEndsWithTheirFiguresAndStaysAsItIs() {
        Subscriber<String> subscriber = watcher.subscriber("t", Codec.string(), o -> o.queue(1, Overflow.DROP_OLDEST));
        Publisher<String> publisher = Nodes.connected(
                other.publisher(
                        "t",
                        Codec.string(),
                        o -> o.layer(Layer.RING, LayerMode.OFF).localPriority(List.of(Layer.UDP))),
                1);
        publisher.setAttribute("frame", "base");
        other.setState(new ProcessState(ProcessState.Severity.WARNING, 2, "warm"));
        publisher.send("lost");
        publisher.send("hello");
        Nodes.until(() -> subscriber.dropCount() == 1);
        Nodes.next(subscriber);

        Snapshot shown = await().pollInterval(Duration.ofMillis(5))
                .until(
                        monitoring::snapshot,
                        all -> count(all.publishers()) == 2
                                && count(all.subscribers()) == 1
                                && all.processes().size() == 2);
        other.close();
        Nodes.until(() -> monitoring.snapshot().publishers().isEmpty());

        TopicInfo sender = shown.publishers().getFirst();
        TopicInfo receiver = shown.subscribers().getFirst();
        assertThat(shown.processes()).extracting(ProcessInfo::name).containsExactly("other", "watcher");
        assertThat(shown.processes().getFirst().state().info()).isEqualTo("warm");
        assertThat(sender.id()).isEqualTo(publisher.id());
        assertThat(sender.attributes()).isEqualTo(Map.of("frame", "base"));
        assertThat(sender.localConnections()).isOne();
        assertThat(sender.layerTo(receiver)).isEqualTo(receiver.layerTo(sender)).contains(Layer.UDP);
        assertThat(sender.layerTo(sender)).isEmpty();
        assertThat(receiver.dropCount()).isOne();
        assertThat(receiver.latency().orElseThrow().count()).isOne();
        assertThat(List.of(sender, receiver)).allSatisfy(end -> {
            assertThat(end.isJava()).isTrue();
            assertThat(end.type()).isEqualTo(Codec.string().type());
            assertThat(end.messageSize()).isEqualTo(5);
            assertThat(end.activeLayers()).containsExactly(Layer.UDP);
            assertThat(end.shmTransportDomain()).isEqualTo(watcher.hostName());
            assertThat(end.registration().orElseThrow()).asString().contains(end.unitName());
        });
    }

    @Test
    void aNodeThatHasPassedTopicsOverStillShowsAndConnectsToThem() {
        Ecal late = nodes.start("late");
        IntStream.range(0, 300).forEach(number -> other.publisher("idle/" + number, Codec.string()));

        Publisher<String> last = other.publisher("last", Codec.string());
        Nodes.until(() -> monitoring.snapshot().publishers().size() == 301);
        late.subscriber("last", Codec.string());
        Nodes.connected(last, 1);

        assertThat(late.subscriber("idle/200", Codec.string()).awaitPublishers(1, Nodes.WAIT))
                .isTrue();
        assertThat(late.monitoring().snapshot().publishers()).hasSize(301);
    }

    @Test
    void aListenerHearsOfThosePresentAndThenOfEachChangeOnce() {
        Publisher<String> early = other.publisher("early", Codec.string());
        Nodes.until(() -> !monitoring.snapshot().publishers().isEmpty());
        List<String> events = new CopyOnWriteArrayList<>();
        monitoring.onEvent(event -> {
            if (event.entity() instanceof TopicInfo topic) {
                events.add(event.kind() + " " + topic.kind() + " " + topic.name());
                // Would wait for ever if the listener ran under the registry lock.
                CompletableFuture.runAsync(monitoring::snapshot).join();
            }
        });

        watcher.subscriber("late", Codec.string());
        Nodes.until(() -> events.size() == 2);
        early.close();
        Nodes.until(() -> events.size() == 3);

        assertThat(events)
                .containsExactly("APPEARED PUBLISHER early", "APPEARED SUBSCRIBER late", "GONE PUBLISHER early");
    }

    @Test
    void aShutdownRequestReachesOnlyProcessesThatDiscoveryKnows() {
        try (Child program = Jvm.example("ecal.examples.hello.HelloReceive")
                        .in(nodes.sandbox())
                        .start();
                Nodes strangers = new Nodes()) {
            int pid = (int) program.pid();
            Nodes.until(() -> monitoring.snapshot().processes().size() == 3);

            assertThat(strangers.start("stranger").monitoring().requestShutdown(pid))
                    .isFalse();
            assertThat(monitoring.requestShutdown("nobody")).isZero();
            assertThat(monitoring.requestShutdownOfOthers()).isOne();

            assertThat(program.awaitExit()).isZero();
            assertThat(watcher.ok()).isTrue();
        }
    }

    @Test
    void theShutdownEventComesBackWhenARequesterRemovesItLate() throws IOException {
        int pid = (int) ProcessHandle.current().pid();
        Path event = Path.of("/dev/shm/ecal_shutdown_process_" + pid + "_evt");
        Nodes.until(() -> monitoring.requestShutdown(pid));
        assertThat(watcher.awaitShutdown(Nodes.WAIT)).isTrue();
        Ecal later = nodes.start("later");

        Files.delete(event);

        Nodes.until(() -> Files.exists(event));
        assertThat(later.ok()).isTrue();
        Nodes.until(() -> monitoring.requestShutdown("later") == 1);
        assertThat(later.awaitShutdown(Nodes.WAIT)).isTrue();
    }

    private static long count(List<TopicInfo> ends) {
        return ends.stream().mapToLong(TopicInfo::messageCount).sum();
    }

    private static Configuration quick(Configuration configuration) {
        return configuration.registration(o -> o.refresh(Duration.ofMillis(25)));
    }
}
