package ecal.tests.programs;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NativeMonitoring;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Sandbox;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@NeedsWheel
class SharedFileTest {
    /** The private ports reach both processes through the file alone. */
    @Test
    void anExampleAndTheWheelShareOneFile(@TempDir Path data) {
        try (Sandbox sandbox = Sandbox.create().withRefresh(Duration.ofMillis(100))) {
            Path file = sandbox.with("java.subscriber.queue_messages", 8)
                    .with("java.shutdown_grace", 1)
                    .writeYaml(data);
            String topic = sandbox.topic("shared_file");
            try (NativePeer peer = NativePeer.start(sandbox, "peer", "env", "ECAL_DATA=" + data);
                    NativePublisher publisher = peer.publisher(topic, NativeOptions.text());
                    Child receiver = Jvm.example(Programs.mainClass("hello-receive"))
                            .environment("ECAL_DATA", data.toString())
                            .start("--topic", topic, "--count", "1")) {
                publisher.awaitSubscribers(1);
                for (long pid : List.of(peer.pid(), receiver.pid())) {
                    assertThat(peer.awaitMonitoring(all -> all.process(pid).isPresent())
                                    .process(pid))
                            .map(NativeMonitoring.Node::configurationFile)
                            .contains(file.toString());
                }
                assertThat(publisher.sendText("one file")).isTrue();

                assertThat(receiver.awaitExit()).isZero();
                assertThat(receiver.lines()).containsExactly("received: one file");
                assertThat(receiver.errorLines())
                        .filteredOn(line -> line.contains(file.toString()))
                        .singleElement()
                        .asString()
                        .contains("'java.shutdown_grace_ms'");
            }
        }
    }
}
