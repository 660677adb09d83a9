package ecal.tests.crashes;

import ecal.tests.crashes.Victim.Kind;
import ecal.tests.harness.Build;
import ecal.tests.harness.NeedsWheel;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Stops and kills peers that come back under the same process id; {@link Survivors} checks the traffic and the sends after each. */
@NeedsWheel
class RestartedContainersTest {

    private static final long SEED = Long.getLong("ecal.test.seed", 2);

    @Test
    void everyKindOfPeerReconnectsUnderTheSameProcessId(@TempDir Path directory) {
        Build.need(Victim.canBeContained(), "PID namespaces cannot be made");
        try (Survivors survivors = new Survivors(directory, SEED)) {
            survivors.startVictims();
            for (Kind kind : Kind.values()) {
                // When these return from expiry, an old connection still has messages as the new one begins.
                survivors.stop(kind, kind == Kind.WHEEL_PUBLISHER || kind == Kind.JAVA_SUBSCRIBER);
                survivors.kill(kind);
            }
        }
    }
}
