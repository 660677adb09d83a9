package ecal.tests.tools;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Child;
import ecal.tests.harness.Host;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NeedsNamespaces;
import ecal.tests.harness.Network;
import ecal.tests.harness.Sandbox;
import ecal.tools.EcalCommand;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The commands that need a network and a /dev/shm of their own. */
@NeedsNamespaces
class IsolatedHostTest {
    @AutoClose
    private final Sandbox sandbox = Sandbox.create();

    @Test
    void doctorFindsAMissingRoute() {
        try (Network network = Network.create()) {
            Jvm unplugged = network.host("alpha").jvm(sandbox, EcalCommand.class);
            assertThat(Commands.run(unplugged, 1, "doctor --set communication_mode=network")
                            .lines())
                    .anyMatch(line -> line.contains("ip route add 239.0.0.0/24"));
        }
    }

    @Test
    void cleanRemovesOnlyTheFilesOfKilledProcesses() {
        try (Network network = Network.create()) {
            Host host = network.host("alpha");
            Jvm jvm = host.jvm(sandbox.withRefresh(Commands.REFRESH), EcalCommand.class)
                    .chronicle(false);
            host.run("touch /dev/shm/ecal_1a2b3c4d");
            try (Child living = Commands.start(jvm, "topic echo none")) {
                living.awaitErrorLine(line -> line.contains("waiting"));
                List<String> owned = host.run("ls /dev/shm/ecal_*");
                try (Child killed = Commands.start(jvm, "topic echo none")) {
                    killed.awaitErrorLine(line -> line.contains("waiting"));
                    killed.signal("KILL");
                    killed.awaitExit();
                }
                List<String> all = host.run("ls /dev/shm/ecal_*");

                assertThat(Commands.column(Commands.run(jvm, 0, "clean --dry-run --json"), "status"))
                        .filteredOn("stale"::equals)
                        .isNotEmpty()
                        .hasSize(all.size() - owned.size());
                assertThat(host.run("ls /dev/shm/ecal_*")).isEqualTo(all);

                Commands.run(jvm, 0, "clean");
                assertThat(host.run("ls /dev/shm/ecal_*")).isEqualTo(owned);
            }
        }
    }
}
