package ecal.tests.programs;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.service.Client;
import ecal.examples.math.pb.SFloat;
import ecal.examples.math.pb.SFloatTuple;
import ecal.tests.harness.Child;
import ecal.tests.harness.NativeClient;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class MathExamplesTest {
    @Test
    void theClientPrintsWhatTheServerComputes() {
        try (Sandbox sandbox = Sandbox.create();
                Child server = Programs.start(sandbox, "math-server");
                Child client = Programs.start(sandbox, "math-client", "--count", "3", "--period", "0")) {
            List<String> lines = Programs.output(client, "called: ");

            assertThat(lines).hasSize(9).allMatch(line -> line.contains(" from process " + server.pid() + " on "));
            assertThat(lines)
                    .map(line -> line.substring(0, line.indexOf(" from ")))
                    .contains("Divide(6.0, 0.0) = 0.0")
                    .endsWith("Add(6.0, 2.0) = 8.0", "Multiply(6.0, 2.0) = 12.0", "Divide(6.0, 2.0) = 3.0");
            server.awaitLine("served: Divide(6.0, 2.0) = 3.0"::equals);
        }
    }

    @Test
    @NeedsWheel
    void theWheelCallsTheServerByTheNamesOfCpp() throws IOException {
        try (Nodes nodes = new Nodes();
                Child server = Programs.start(nodes.sandbox(), "math-server");
                NativePeer peer = NativePeer.start(nodes.sandbox().withRefresh(Duration.ofMillis(25)))) {
            NativeClient client = new NativeClient(peer, "MathService");
            client.awaitServers(1);
            byte[] input =
                    SFloatTuple.newBuilder().setInp1(1.5).setInp2(4).build().toByteArray();

            assertThat(SFloat.parseFrom(client.call("Multiply", input, Nodes.WAIT)
                                    .getFirst()
                                    .start())
                            .getOut())
                    .isEqualTo(6);
            Nodes.until(() -> client.monitoredMethods().contains("Multiply proto SFloatTuple SFloat 1"));

            // Killed, the server cannot unregister, and its registration would outlast the test.
            Client java = nodes.start("java", c -> c.set("registration.registration_timeout", "600000"))
                    .client("MathService");
            assertThat(java.awaitServers(1, Nodes.WAIT)).isTrue();
            OwnFiles files = OwnFiles.of(server.pid());
            server.signal("KILL");
            server.awaitExit();
            for (String name : files.present()) {
                Files.deleteIfExists(Path.of("/dev/shm", name));
            }
            Nodes.until(() -> java.servers().isEmpty());
        }
    }
}
