package ecal.tests.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.tests.conformance.AcrossHosts;
import ecal.tests.harness.Authority;
import ecal.tests.harness.Child;
import ecal.tests.harness.Host;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsNamespaces;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Network;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import ecal.tests.harness.Sandbox;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Three hosts without a multicast route. */
@NeedsNamespaces
class PeersTest {
    private static final Duration PACE = Duration.ofMillis(1);

    @AutoClose
    private final Sandbox sandbox = Sandbox.create().withRefresh(Duration.ofMillis(250));

    @AutoClose
    private final Network network = Network.create();

    private final Host alpha = network.host("alpha").plugInWithoutMulticast();
    private final Host beta = network.host("beta").plugInWithoutMulticast();
    private final Host gamma = network.host("gamma").plugInWithoutMulticast();

    @TempDir
    private Path folder;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @Timeout(120)
    void theLayerConformsAfterLossPartitionsAndResets(boolean tls) {
        alpha.losePackets(1);
        try (Child run = gamma.jvm(tls ? secured(sandbox) : sandbox, AcrossHosts.class)
                .start("" + alpha.pid(), "" + beta.pid(), alpha.address())) {
            int tests = 0;
            for (String next = run.awaitLine(line -> line.startsWith("next ")); !next.equals("next none"); tests++) {
                if (tests % 3 == 0) {
                    beta.resetConnections();
                } else if (tests % 6 == 1) {
                    beta.losePackets(100);
                    beta.losePackets(0);
                }
                next = run.ask("go", line -> line.startsWith("next "), Child.PATIENCE);
            }
            assertThat(run.awaitExit()).as("%s", run).isZero();
            assertThat(tests).isGreaterThan(15);
        }
    }

    /** Nothing reaches beta, as behind NAT, and alpha only on its one port. Gamma introduces them, over IPv6. */
    @Test
    void peersFindEachOtherThroughAFirstOneThatThenDies() {
        beta.filter("tcp flags == syn drop");
        alpha.filter("tcp flags == syn tcp dport != 7401 drop");
        JavaPeer first = gamma.java(sandbox.with("java.port", 7400).with("java.peers", "gamma:7400"));
        JavaPeer open = alpha.java(sandbox.with("java.port", 7401)
                .with("java.peers", "[" + gamma.address6() + "]:7400")
                .with("communication_mode", "network"));
        JavaPeer hidden =
                beta.java(sandbox.with("java.peers", "gamma:7400").with("registration.local.transport_type", "shm"));

        exchange(hidden, open, "beta");
        first.process().signal("KILL");
        beta.resetConnections();
        exchange(open, hidden, "alpha");
        exchange(hidden, open, "beta");

        assertThat(Stream.of(open, hidden).flatMap(peer -> peer.problems().stream()))
                .allMatch(problem -> problem.contains("7400"));
    }

    @Test
    void aNameStandsForAllItsAddressesAndIsResolvedAgain() {
        gamma.run("echo '" + alpha.address() + " fleet' >> /etc/hosts");
        JavaPeer asking =
                new JavaPeer(gamma.jvm(sandbox.with("java.peers", "fleet:7400")).property("sun.net.inetaddr.ttl", 0));
        try (asking) {
            exchange(alpha.java(sandbox.with("java.port", 7400)), asking, "alpha");
            gamma.run("echo '" + beta.address() + " fleet' >> /etc/hosts");
            exchange(beta.java(sandbox.with("java.port", 7400)), asking, "beta");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aReliableStreamSurvivesResetsExactlyOnce(boolean tls) {
        Sandbox settings = tls ? secured(sandbox) : sandbox;
        JavaPeer sender = alpha.java(settings.with("java.port", 7400));
        JavaPeer receiver = beta.java(settings.with("java.peers", "alpha:7400"));
        connectReliably(sender, receiver);
        beta.losePackets(1);

        CompletableFuture<Integer> sent = CompletableFuture.supplyAsync(() -> sender.send("orders", 600, 15_000, PACE));
        for (int reset = 1; reset <= 6; reset++) {
            long goal = reset * 80;
            Nodes.until(() -> receiver.tally("orders").lastClock() >= goal);
            (reset % 2 == 0 ? alpha : beta).resetConnections();
        }

        assertThat(sent.join()).isEqualTo(600);
        assertThat(receiver.awaitClock("orders", 600)).isEqualTo(new JavaPeer.Tally(600, 0, 0, 600, Layer.TCP, 1));
    }

    @Test
    void connectionsFollowAPeerToANewAddress() {
        JavaPeer sender = alpha.java(sandbox.with("java.port", 7400));
        JavaPeer receiver = beta.java(sandbox.with("java.peers", "alpha:7400"));
        connectReliably(sender, receiver);

        beta.run("ip address flush dev eth0; ip address add 192.0.2.99/24 dev eth0");

        assertThat(sender.send("orders", 5, 100, Duration.ZERO)).isEqualTo(5);
        assertThat(receiver.awaitClock("orders", 5)).isEqualTo(new JavaPeer.Tally(5, 0, 0, 5, Layer.TCP, 1));
    }

    @Test
    @NeedsWheel
    void withTlsNothingLeavesOrEntersAHostInTheClear() {
        Stream.of(alpha, beta).forEach(host -> host.run("ip route add 224.0.0.0/4 dev eth0"));
        Sandbox network = sandbox.with("communication_mode", "network");
        JavaPeer secure = alpha.java(secured(network));
        beta.run(
                "nft 'add table netdev tap; add chain netdev tap in { type filter hook ingress device eth0 priority 0; };"
                        + " add rule netdev tap in ip saddr " + alpha.address() + " ip protocol udp counter'");
        JavaPeer stranger = beta.java(network);
        stranger.subscribe("secret");
        stranger.publish("forged", Reliability.BEST_EFFORT);
        stranger.serve("forged");
        secure.publish("secret", Reliability.BEST_EFFORT);
        secure.subscribe("forged");
        secure.log("secret");

        // The wheel keeps to the host as well, so that all which leaves it would be ours.
        NativePeer wheel = alpha.wheel(network.with("transport_layer.udp.network.ttl", 0));
        try (NativeSubscriber theirs =
                wheel.subscriber("secret", NativeOptions.bytes().layers(NativeOptions.Layer.UDP))) {
            secure.awaitSubscribers("secret", 1);
            secure.send("secret", 1, 100, Duration.ZERO);
            assertThat(theirs.next().crc32()).isEqualTo(Pattern.crc32(Pattern.of(100, 1)));
            assertThat(secure.subscriberCount("secret")).isEqualTo(1);
        }

        assertThat(secure.tally("forged").publishers()).isZero();
        assertThat(beta.run("nft list table netdev tap")).anyMatch(line -> line.contains("counter packets 0 "));
        List<String> ports = alpha.run("ss -Htln | awk '{ sub(/.*:/, \"\", $4); print $4 }'");
        secure.serve("service");
        assertThat(alpha.run("ss -Htln | awk '{ sub(/.*:/, \"\", $4); print $4 }'"))
                .filteredOn(port -> !ports.contains(port))
                .isNotEmpty()
                .noneMatch(port -> stranger.canConnect(alpha, Integer.parseInt(port)));
    }

    private static void connectReliably(JavaPeer sender, JavaPeer receiver) {
        receiver.subscribe("orders");
        sender.publish("orders", Reliability.RELIABLE);
        sender.awaitSubscribers("orders", 1);
    }

    private Sandbox secured(Sandbox settings) {
        Authority authority = Authority.in(folder.resolve("authority"));
        authority.issue("node", 1);
        return authority.secure(settings, "node");
    }

    private void exchange(JavaPeer from, JavaPeer to, String host) {
        String name = sandbox.topic("exchange");
        to.subscribe(name);
        from.publish(name, Reliability.BEST_EFFORT);
        from.serve(name);
        from.awaitSubscribers(name, 1);
        from.send(name, 3, 100, Duration.ZERO);
        assertThat(to.awaitClock(name, 3)).isEqualTo(new JavaPeer.Tally(3, 0, 0, 3, Layer.TCP, 1));
        assertThat(to.call(name, "word")).isEqualTo(host + " word");
    }
}
