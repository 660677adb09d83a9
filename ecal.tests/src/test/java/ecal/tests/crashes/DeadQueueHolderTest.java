package ecal.tests.crashes;

import static ecal.tests.harness.Nodes.connected;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.tests.harness.Child;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import ecal.tests.harness.Wheel;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A process dies with the robust lock of the registration queue in shared memory. */
@NeedsWheel
class DeadQueueHolderTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    /** Native eCAL empties the queue when it inherits the lock, and a Java node keeps the content. */
    @ParameterizedTest(name = "native eCAL inherits the lock: {0}")
    @ValueSource(booleans = {true, false})
    void discoveryGoesOn(boolean nativeInherits) {
        start("maker of the queue").close();
        String lock = "/dev/shm/" + nodes.sandbox().domain() + "_mtx";
        try (Child holder = Child.start(Wheel.python().toString(), Victim.script("holder.py"), "mutex", lock)) {
            holder.awaitLine("ready"::equals);
            holder.signal("KILL");
            holder.awaitExit();
        }

        if (!nativeInherits) {
            start("heir");
        }
        Sandbox sandbox =
                nodes.sandbox().with("registration.local.transport_type", "shm").withRefresh(Duration.ofMillis(100));
        try (NativePeer peer = NativePeer.start(sandbox)) {
            NativeSubscriber subscriber = peer.subscriber("text", NativeOptions.text());
            connected(start("sender").publisher("text", Codec.string()), 1).send("hello");

            assertThat(subscriber.next().text()).isEqualTo("hello");
        }
    }

    private Ecal start(String name) {
        return nodes.start(name, c -> c.set("registration.local.transport_type", "shm"));
    }
}
