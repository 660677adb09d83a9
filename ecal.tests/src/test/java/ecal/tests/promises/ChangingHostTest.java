package ecal.tests.promises;

import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.pubsub.SendResult;
import ecal.tests.harness.Host;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NeedsNamespaces;
import ecal.tests.harness.Network;
import ecal.tests.harness.Sandbox;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nodes on a host of their own, whose files, routes, links and limits do not stay as they were. */
@NeedsNamespaces
class ChangingHostTest {
    private static final String[] CONTAINER = {"unshare", "--pid", "--fork", "--mount-proc", "--kill-child"};

    @AutoClose
    private final Network network = Network.create();

    @AutoClose
    private final Sandbox sandbox = Sandbox.create().withRefresh(Duration.ofMillis(100));

    private final Host host = network.host("alpha");

    @ParameterizedTest
    @ValueSource(strings = {"udp", "shm"})
    void nodesWhoseFilesWereRemovedServeNewPeers(String registration) {
        Sandbox system = sandbox.with("registration.local.transport_type", registration);
        JavaPeer old = host.java(system);
        old.publish("out", Reliability.RELIABLE);
        old.subscribe("out", Layer.RING, Layer.SHM);
        old.subscribe("in", Layer.RING, Layer.SHM);
        old.awaitSubscribers("out", 1);

        host.run("rm /dev/shm/ecal_* /dev/shm/sandbox_* || true");
        JavaPeer fresh = host.java(system);
        fresh.subscribe("out", Layer.RING, Layer.SHM);
        fresh.publish("in", Reliability.RELIABLE);

        deliver(old, "out", 2, fresh, Layer.RING);
        deliver(fresh, "in", 1, old, Layer.RING);
        assertThat(old.awaitClock("out", 1).received()).isOne();
    }

    @Test
    void twoContainersWithOneProcessIdDoNotHangANativePublisher() {
        try (JavaPeer first = new JavaPeer(host.jvm(sandbox).under(CONTAINER));
                JavaPeer second = new JavaPeer(host.jvm(sandbox).under(CONTAINER))) {
            NativePublisher publisher =
                    host.wheel(sandbox).publisher("topic", NativeOptions.bytes().layers(NativeOptions.Layer.SHM));
            List<JavaPeer> both = List.of(first, second);
            for (JavaPeer subscriber : both) {
                subscriber.subscribe("topic", Layer.SHM);
                until(() ->
                        publisher.send(new byte[8]) && subscriber.tally("topic").received() > 0);
            }

            for (int i = 0; i < 10; i++) {
                List<Long> before = both.stream()
                        .map(peer -> peer.tally("topic").lastClock())
                        .toList();
                assertThat(publisher.send(new byte[8])).isTrue();
                first.awaitClock("topic", before.get(0) + 1);
                second.awaitClock("topic", before.get(1) + 1);
            }
            assertThat(first.problems()).isEmpty();
            assertThat(second.problems()).singleElement().asString().contains("another process with our id 1");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"local", "network"})
    void aJvmThatPrefersIpv6Talks(String mode) {
        Sandbox system = sandbox.with("communication_mode", mode);
        JavaPeer peer = new JavaPeer(host.plugIn().jvm(system).property("java.net.preferIPv6Addresses", true));
        try (peer) {
            JavaPeer other = host.java(system);
            for (Layer layer : List.of(Layer.UDP, Layer.TCP)) {
                peer.subscribe(layer.name(), layer);
                other.publish(layer.name(), Reliability.BEST_EFFORT);
                deliver(other, layer.name(), 1, peer, layer);
            }
            other.serve("echo");
            assertThat(peer.call("echo", "six")).isEqualTo("alpha six");
        }
    }

    @Test
    void tcpConnectsAgainWhenAHostReturnsWithAnotherAddress() {
        Sandbox system = sandbox.with("communication_mode", "network").with("registration.registration_timeout", 700);
        JavaPeer receiver = host.plugIn().java(system);
        JavaPeer sender = network.host("beta").plugIn().java(system);
        receiver.subscribe("topic", Layer.TCP);
        sender.publish("topic", Reliability.RELIABLE);
        deliver(sender, "topic", 1, receiver, Layer.TCP);
        host.run("ip address flush dev eth0");
        until(() -> sender.subscriberCount("topic") == 0);
        host.run("ip address add " + host.address() + "00/24 dev eth0; ip route replace 224.0.0.0/4 dev eth0");
        sender.awaitSubscribers("topic", 1);
    }

    @Test
    void aSubscriberThatJoinsRightAfterARemovalGetsTheRing() {
        JavaPeer publisher = host.java(sandbox);
        JavaPeer subscriber = host.java(sandbox);
        publisher.publish("topic", Reliability.RELIABLE);
        subscriber.subscribe("other", Layer.RING, Layer.SHM);
        host.run("rm /dev/shm/ecal_*");
        subscriber.subscribe("topic", Layer.values());
        deliver(publisher, "topic", 1, subscriber, Layer.RING);
        assertThat(publisher.problems()).isEmpty();
    }

    @Test
    void twoNativeSubscribersWithOneProcessIdArePromisedNothing() {
        String[] contained =
                Stream.concat(Stream.of(host.wrapper()), Stream.of(CONTAINER)).toArray(String[]::new);
        JavaPeer publisher = host.java(sandbox);
        try (NativePeer first = NativePeer.start(sandbox, "first", contained);
                NativePeer second = NativePeer.start(sandbox, "second", contained)) {
            first.subscriber("topic", NativeOptions.bytes());
            second.subscriber("topic", NativeOptions.bytes());
            publisher.publish("topic", Reliability.RELIABLE);
            publisher.awaitSubscribers("topic", 2);
            until(() -> publisher.sendAcknowledged("topic", Duration.ofSeconds(5)) == SendResult.NOT_ACKNOWLEDGED);
            until(() ->
                    publisher.problems().stream().anyMatch(problem -> problem.contains("several native processes")));
            // They would take each other's wake-ups when they end, too.
            for (NativePeer peer : List.of(first, second)) {
                peer.process().signal("KILL");
                peer.process().awaitExit();
            }
        }
    }

    @Test
    void hostsMeetAgainAfterAnInterfaceWasReplugged() {
        Sandbox system = sandbox.with("communication_mode", "network").with("registration.registration_timeout", 700);
        JavaPeer receiver = host.plugIn().java(system);
        JavaPeer sender = network.host("beta").plugIn().java(system);
        receiver.subscribe("topic", Layer.UDP);
        sender.publish("topic", Reliability.BEST_EFFORT);
        sender.awaitSubscribers("topic", 1);

        host.run("ip link del eth0");
        until(() -> sender.subscriberCount("topic") == 0);
        host.plugIn();

        deliver(sender, "topic", 1, receiver, Layer.UDP);
        assertThat(receiver.problems()).hasSizeBetween(1, 8);
    }

    @Test
    void aSlowLinkCarriesWholeMessagesAndHoldsNoSendBack() {
        Sandbox system = sandbox.with("communication_mode", "network").with("transport_layer.udp.send_buffer", 212_992);
        JavaPeer sender = host.plugIn().java(system);
        JavaPeer receiver = network.host("beta").plugIn().java(system);
        host.run("tc qdisc add dev eth0 root tbf rate 20mbit burst 32kb limit 1500kb");
        receiver.subscribe("topic", Layer.UDP);
        sender.publish("topic", Reliability.BEST_EFFORT);
        sender.awaitSubscribers("topic", 1);

        // Sends that waited for the link would lose none.
        assertThat(sender.send("topic", 30, 1_000_000, Duration.ZERO)).isEqualTo(30);

        JavaPeer.Tally tally = receiver.awaitClock("topic", 30);
        assertThat(tally.faulty()).isZero();
        assertThat(tally.received()).isBetween(2L, 20L);
        assertThat(tally.received() + tally.dropped()).isEqualTo(30);
    }

    @ParameterizedTest
    @EnumSource(names = {"RING", "TCP"})
    void aPublisherWithoutDescriptorsSaysSoAndRecovers(Layer layer) {
        JavaPeer publisher = new JavaPeer(host.jvm(sandbox).under("prlimit", "--nofile=256"));
        try (publisher) {
            JavaPeer subscriber = host.java(sandbox);
            // Classes come from directories here, and loading one takes a descriptor.
            for (String topic : List.of("warm", "topic")) {
                publisher.publish(topic, Reliability.BEST_EFFORT);
            }
            subscriber.subscribe("warm", layer, layer == Layer.RING ? Layer.SHM : layer);
            deliver(publisher, "warm", 1, subscriber, layer);

            publisher.hoardDescriptors(true);
            subscriber.subscribe("topic", layer, layer == Layer.RING ? Layer.SHM : layer);
            publisher.process().awaitLine(line -> line.startsWith("problem ") && line.contains("open files"));
            publisher.hoardDescriptors(false);

            deliver(publisher, "topic", 1, subscriber, layer);
        }
    }

    private static void deliver(JavaPeer publisher, String topic, int subscribers, JavaPeer subscriber, Layer layer) {
        until(() -> subscriber.tally(topic).publishers() == 1);
        publisher.awaitSubscribers(topic, subscribers);
        assertThat(publisher.send(topic, 1, 100_000, Duration.ZERO)).isOne();
        assertThat(subscriber.awaitClock(topic, 1)).isEqualTo(new JavaPeer.Tally(1, 0, 0, 1, layer, 1));
    }

    @Test
    void theWarmUpLeavesASmallSharedMemoryToTheProgram() {
        host.run("mount -o remount,size=500k /dev/shm");
        JavaPeer peer = host.java(sandbox.with("java.warm_up", true));
        peer.subscribe("topic", Layer.RING, Layer.SHM);
        peer.publish("topic", Reliability.RELIABLE);
        peer.awaitSubscribers("topic", 1);

        assertThat(peer.send("topic", 50, 100_000, Duration.ofMillis(20))).isEqualTo(50);
        assertThat(peer.problems()).isEmpty();
    }
}
