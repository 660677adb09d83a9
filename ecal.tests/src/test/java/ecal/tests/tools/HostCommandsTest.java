package ecal.tests.tools;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.tests.harness.Authority;
import ecal.tests.harness.Child;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HostCommandsTest {
    @AutoClose
    private final Sandbox sandbox = Sandbox.create();

    @Test
    void configNamesEachSource(@TempDir Path directory) throws IOException {
        Path file = Files.writeString(directory.resolve("robot.yaml"), "time:\n  replay: x\n");
        assertThat(Commands.run(
                                sandbox,
                                0,
                                "--set java.publisher.history=3 config --set registration.loopback=false --config",
                                file.toString())
                        .lines())
                .anyMatch(line -> line.matches("time.replay +x +.*robot.yaml:2"))
                .anyMatch(line -> line.matches("java.publisher.history +3 +--set"))
                .anyMatch(line -> line.matches("registration.loopback +false +--set"))
                .anyMatch(line -> line.matches("communication_mode +local +default"));
    }

    @Test
    void aWrongArgumentIsNamed() {
        Child command = Commands.run(sandbox, 2, "topic list --timeout soon");
        assertThat(command.lines()).isEmpty();
        assertThat(command.errorLines().getFirst()).contains("'soon' is not a time");
    }

    @Test
    void aListingThatLacksPeersSaysSo() {
        try (Nodes nodes = new Nodes()) {
            Ecal crowd = nodes.start("crowd");
            for (int i = 0; i < 40; i++) {
                crowd.publisher(nodes.sandbox().topic("t" + i), Codec.bytes());
            }
            assertThat(Commands.run(nodes.sandbox(), 5, "--set java.limits.entities=16 topic list")
                            .errorLines())
                    .anyMatch(line -> line.contains("this listing is incomplete"));
        }
    }

    @Test
    void completionKnowsTheOptions() {
        assertThat(Commands.run(sandbox, 0, "completion").lines()).anyMatch(line -> line.contains("--dry-run"));
    }

    @Test
    void theCommandJoinsThePeerThatItsSettingsDescribeAndDoctorChecksThem(@TempDir Path folder) {
        Authority authority = Authority.in(folder.resolve("authority"));
        authority.issue("node", 3);
        authority.issue("old", -1);
        int port = sandbox.payloadPort();
        try (Nodes elsewhere = new Nodes()) {
            Sandbox settings = authority.secure(elsewhere.sandbox(), "node").with("java.port", port);
            elsewhere.start("remote", _ -> settings.configuration()).publisher("far", Codec.string());
            Sandbox secured = authority.secure(sandbox, "node");

            assertThat(Commands.run(secured.with("java.port", port), 0, "topic list --timeout 3")
                            .lines())
                    .anyMatch(line -> line.startsWith("far "));
            assertThat(Commands.run(
                                    sandbox.with("java.peers", "127.0.0.1:" + port + ",127.0.0.1:" + sandbox.logPort()),
                                    1,
                                    "doctor")
                            .lines())
                    .anyMatch(line -> line.matches("ok +peers .*:" + port + " takes connections"))
                    .anyMatch(line -> line.matches("warning +peers .*refused"))
                    .anyMatch(line -> line.matches("error +peers .*it uses TLS, and this node has no java.tls"));
            assertThat(Commands.run(authority.secure(sandbox, "old"), 1, "doctor")
                            .lines())
                    .anyMatch(line -> line.matches("error +tls .*old.pem has expired.*"));
            assertThat(elsewhere.nextProblem()).hasMessageContaining("it does not use TLS");
        }
    }
}
