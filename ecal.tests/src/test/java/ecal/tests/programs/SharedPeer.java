package ecal.tests.programs;

import ecal.tests.harness.NativePeer;
import ecal.tests.harness.Sandbox;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** Gives the tests of a class one native peer. */
abstract class SharedPeer {
    static Sandbox sandbox;
    static NativePeer peer;

    @BeforeAll
    static void startPeer() {
        sandbox = Sandbox.create().withRefresh(Duration.ofMillis(100));
        peer = NativePeer.start(sandbox);
    }

    @AfterAll
    static void stopPeer() {
        try (Sandbox _ = sandbox) {
            peer.close();
        }
    }
}
