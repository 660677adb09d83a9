package ecal.tests.registration;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.Layer;
import ecal.tests.harness.Child;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("shm")
class ModuleSubsetTest {
    @Test
    void sharedMemoryAloneNeedsNoSettingAndOpensNoSocket() throws IOException {
        try (Nodes nodes = new Nodes();
                JavaPeer peer =
                        new JavaPeer(Jvm.withOnly("ecal.shm", NodeProgram.class).in(nodes.sandbox()))) {
            peer.subscribe("bytes", Layer.SHM);
            Ecal ecal = nodes.start("sender", DomainFiles::overShm);
            Nodes.connected(ecal.publisher("bytes", Codec.bytes()), 1).send(Pattern.of(100, 1));

            assertThat(peer.awaitClock("bytes", 1).faulty()).isZero();
            peer.serve("inside");
            assertThat(peer.call("inside", "hello")).isEqualTo(ecal.hostName() + " hello");
            assertThat(openFiles(peer.process()))
                    .contains(new DomainFiles(nodes.sandbox()).queue().toString())
                    .noneMatch(file -> file.startsWith("socket:"));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "ecal.shm, registration.local.transport_type, udp, ecal.net",
        "ecal.shm, communication_mode, network, ecal.net",
        "ecal.net, registration.local.transport_type, shm, ecal.shm"
    })
    void aSettingThatNeedsAMissingModuleIsAnError(String present, String key, String value, String missing) {
        try (Sandbox sandbox = Sandbox.create();
                Child child = Jvm.withOnly(present, NodeProgram.class)
                        .chronicle(false)
                        .in(sandbox.with(key, value))
                        .start()) {
            assertThat(child.awaitExit()).isNotZero();
            assertThat(String.join("\n", child.errorLines())).contains(key + " is " + value, "the module " + missing);
        }
    }

    private static List<String> openFiles(Child child) throws IOException {
        List<String> files = new ArrayList<>();
        try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(Path.of("/proc/" + child.pid() + "/fd"))) {
            for (Path descriptor : descriptors) {
                try {
                    files.add(Files.readSymbolicLink(descriptor).toString());
                } catch (NoSuchFileException _) {
                    // Closed since the listing.
                }
            }
        }
        return files;
    }
}
