package ecal.examples.udp;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.examples.harness.Child;
import ecal.examples.harness.Jvm;
import ecal.examples.harness.NeedsNamespaces;
import org.junit.jupiter.api.Test;

@NeedsNamespaces
class MulticastTest {
    @Test
    void routesGroupsAndInterfacesInANamespace() {
        try (Child checks =
                Jvm.testClass(MulticastChecks.class).under("unshare", "-rn").start()) {
            assertThat(checks.awaitExit()).as("%s", checks.errorLines()).isZero();
        }
    }
}
