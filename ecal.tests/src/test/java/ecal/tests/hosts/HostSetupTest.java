package ecal.tests.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.tests.harness.Child;
import ecal.tests.harness.Host;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.NeedsNamespaces;
import ecal.tests.harness.Network;
import ecal.tests.harness.Sandbox;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Hosts whose routes, interfaces, names and shared memory are out of the ordinary. */
@NeedsNamespaces
class HostSetupTest {
    private static final String TOPIC = "topic";

    private final Sandbox local = Sandbox.create();
    private final Sandbox sandbox = local.with("communication_mode", "network").withRefresh(Duration.ofMillis(200));
    private final Network network = Network.create();

    @AfterEach
    void close() {
        try (local) {
            network.close();
        }
    }

    @Test
    void aMissingMulticastRouteIsAnErrorWithTheRemedy() {
        Host host = network.host("alpha").plugIn();
        host.run("ip route del 224.0.0.0/4");
        try (Child child = host.jvm(sandbox).start()) {
            assertThat(child.awaitExit()).isNotZero();
            assertThat(String.join("\n", child.errorLines())).contains("239.0.0.1", "ip route add", "eth0");
        }
    }

    @Test
    void anInterfaceThatComesUpLaterIsJoined() {
        Host late = network.host("beta");
        late.run("ip route add 224.0.0.0/4 dev lo");
        JavaPeer sender = network.host("alpha").plugIn().java(sandbox);
        JavaPeer receiver = late.java(sandbox.with("transport_layer.udp.join_all_interfaces", true));
        receiver.subscribe(TOPIC, Layer.UDP);
        late.plugIn();
        assertThat(layerOfAMessage(sender, receiver)).isEqualTo(Layer.UDP);
    }

    @Test
    void aPublisherAndAServerInLocalModeRefuseAnotherHost() {
        Host alpha = network.host("alpha").plugIn();
        JavaPeer owner = alpha.java(local.with("java.publisher.always_on", "tcp"));
        JavaPeer stranger = network.host("beta").plugIn().java(local);
        owner.publish(TOPIC, Reliability.BEST_EFFORT);
        owner.serve("service");

        assertThat(alpha.run("ss -Hltn | awk '{print $4}'")).hasSize(3).allSatisfy(listening -> {
            int port = Integer.parseInt(listening.substring(listening.lastIndexOf(':') + 1));
            assertThat(stranger.canConnect(alpha, port)).isFalse();
            assertThat(owner.canConnect(alpha, port)).isTrue();
        });
        owner.process().awaitLine(line -> line.contains("server of 'service'") && line.contains("another host"));
    }

    @Test
    void twoHostNamesInOneDomainUseSharedMemory() {
        Sandbox domain = sandbox.with("registration.shm_transport_domain", "rack");
        Host alpha = network.host("alpha").plugIn();
        JavaPeer sender = alpha.java(domain);
        JavaPeer receiver = network.hostSharingMemory("beta", alpha).plugIn().java(domain);
        receiver.subscribe(TOPIC, Layer.SHM, Layer.UDP);

        assertThat(layerOfAMessage(sender, receiver)).isEqualTo(Layer.SHM);
        assertThat(sender.problems()).isEmpty();
        assertThat(receiver.problems()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"UDP", "TCP"})
    void oneHostNameWithoutCommonMemoryWarnsAndFallsBack(Layer fallback) {
        JavaPeer sender = network.host("alpha").plugIn().java(sandbox);
        JavaPeer receiver = network.host("alpha").plugIn().java(sandbox);
        receiver.subscribe(TOPIC, Layer.RING, Layer.SHM, fallback);

        assertThat(layerOfAMessage(sender, receiver)).isEqualTo(fallback);
        assertThat(sender.problems()).singleElement().asString().contains("registration.shm_transport_domain");
    }

    private static Layer layerOfAMessage(JavaPeer sender, JavaPeer receiver) {
        sender.publish(TOPIC, Reliability.BEST_EFFORT);
        sender.awaitSubscribers(TOPIC, 1);
        sender.send(TOPIC, 1, 100, Duration.ZERO);
        JavaPeer.Tally tally = receiver.awaitClock(TOPIC, 1);
        assertThat(tally.faulty()).isZero();
        return tally.layer();
    }
}
