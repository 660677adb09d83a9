package ecal.tests.tools;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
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
}
