package ecal.tests.udp;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NeedsNamespaces;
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
