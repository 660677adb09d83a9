package ecal.tests.programs;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** However a program ends short of being killed, it leaves no file and holds up no peer. */
class ExitTest {
    @Tag("shm")
    @ParameterizedTest
    @EnumSource
    void aBusyJavaPublisherLeavesNoFile(Leaver.Way way) throws IOException {
        try (Sandbox sandbox = Sandbox.create();
                Ecal ecal = Ecal.initialize("witness", configuration(sandbox))) {
            String topic = sandbox.topic("leaving");
            ecal.subscriber(topic, Codec.segment()).onMessage(_ -> {});

            assertLeavesCleanly(sandbox, way, topic, topic);
        }
    }

    @Nested
    @NeedsWheel
    class BesideNativeEcal extends SharedPeer {
        @ParameterizedTest
        @EnumSource
        void aBusyNativePublisherCarriesOn(Leaver.Way way) throws IOException {
            String outgoing = sandbox.topic("outgoing");
            String busy = sandbox.topic("busy");
            AtomicBoolean gone = new AtomicBoolean();
            try (NativeSubscriber subscriber = peer.subscriber(outgoing, NativeOptions.text());
                    NativePublisher publisher = peer.publisher(busy, NativeOptions.bytes())) {
                CompletableFuture<Void> bursts = CompletableFuture.runAsync(
                        () -> {
                            publisher.awaitSubscribers(1);
                            while (!gone.get()) {
                                publisher.sendBurst(5000, 64);
                            }
                            publisher.sendBurst(100, 64);
                        },
                        Thread::startVirtualThread);
                try {
                    assertLeavesCleanly(sandbox, way, outgoing, busy);
                } finally {
                    gone.set(true);
                }

                assertThat(bursts).succeedsWithin(Child.PATIENCE);
                publisher.awaitSubscribers(0);
                assertThat(subscriber.next().text()).isEqualTo("first");
                if (way.isSignal()) {
                    assertThat(subscriber.next().text()).isEqualTo("last");
                }
            }
        }
    }

    private static void assertLeavesCleanly(Sandbox sandbox, Leaver.Way way, String outgoing, String busy)
            throws IOException {
        try (Child leaver = Jvm.testClass(Leaver.class).in(sandbox).start(way.name(), outgoing, busy)) {
            leaver.awaitLine("ready"::equals);
            OwnFiles files = OwnFiles.of(leaver.pid());
            assertThat(files.present())
                    .anyMatch(name -> name.startsWith("ecal_j"))
                    .anyMatch(name -> name.startsWith("ecal_shutdown_process_"));

            assertThat(Leaver.dismiss(leaver, way)).as("%s", leaver).isEqualTo(way.status);

            assertThat(files.present()).isEmpty();
            assertThat(leaver.errorLines()).isEmpty();
            if (way.isSignal()) {
                assertThat(leaver.lines()).containsExactly("ready", "ok=false last=SENT");
            }
        }
    }

    private static Configuration configuration(Sandbox sandbox) {
        return Configuration.defaults()
                .set("registration.local.udp.port", Integer.toString(sandbox.registrationPort()))
                .set("transport_layer.udp.port", Integer.toString(sandbox.payloadPort()));
    }
}
