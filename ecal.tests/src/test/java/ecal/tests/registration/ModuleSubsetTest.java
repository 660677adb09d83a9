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
            assertThat(peer.process().openFiles())
                    .contains(new DomainFiles(nodes.sandbox()).queue().toString())
                    .noneMatch(file -> file.startsWith("socket:"));
            assertThat(peer.process().errorLines())
                    .filteredOn(line -> line.contains("registers over shared memory, as ecal.net is missing"))
                    .hasSize(1);
        }
    }

    @Test
    void sharedMemoryThatWasAskedForIsNoCauseForAWarning() {
        try (Sandbox sandbox = Sandbox.create();
                Child child = Jvm.withOnly("ecal.shm", NodeProgram.class)
                        .chronicle(false)
                        .in(sandbox.with("registration.local.transport_type", "shm"))
                        .start()) {
            child.closeInput();
            assertThat(child.awaitExit()).isZero();
            assertThat(child.errorLines()).isEmpty();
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
}
