package ecal.tests.hosts;

import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.core.LogLevel;
import ecal.tests.harness.Child;
import ecal.tests.harness.Host;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.JavaPeer.Tally;
import ecal.tests.harness.NativeClient;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeServer;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsNamespaces;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Network;
import ecal.tests.harness.Pattern;
import ecal.tests.harness.Sandbox;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Java nodes on two hosts and native eCAL on a third. */
@NeedsWheel
@NeedsNamespaces
class ThreeHostsTest {
    private static final Duration REFRESH = Duration.ofSeconds(1);
    private static final Duration PACE = Duration.ofMillis(1);

    private static Sandbox sandbox;
    private static Network network;
    private static Host alpha;
    private static Host beta;
    private static JavaPeer sender;
    private static JavaPeer receiver;
    private static NativePeer wheel;

    @BeforeAll
    static void start() {
        sandbox = Sandbox.create().with("communication_mode", "network");
        network = Network.create();
        alpha = network.host("alpha").plugIn();
        beta = network.host("beta").plugIn();
        // Small datagrams, so that loss hits eCAL's fragments as well as the IP fragments of the wheel's messages.
        sender = alpha.java(sandbox.with("transport_layer.udp.max_datagram_size", 1400));
        receiver = beta.java(sandbox);
        wheel = network.host("gamma")
                .plugIn()
                .wheel(sandbox.withRefresh(Duration.ofMillis(100)).with("logging.receiver.enable", true));
    }

    @AfterEach
    void heal() {
        beta.losePackets(0);
    }

    @AfterAll
    static void stop() {
        network.close();
        sandbox.close();
    }

    @ParameterizedTest
    @EnumSource(names = {"UDP", "TCP"})
    void javaReachesJavaAndNative(Layer layer) {
        String topic = sandbox.topic("out");
        try (NativeSubscriber theirs = wheel.subscriber(topic, only(layer))) {
            connect(topic, layer, Reliability.BEST_EFFORT);
            sender.awaitSubscribers(topic, 2);
            long clock = 0;
            for (int size : new int[] {0, 100, 100_000}) {
                sender.send(topic, 1, size, Duration.ZERO);
                assertThat(theirs.next().crc32()).isEqualTo(Pattern.crc32(Pattern.of(size, ++clock)));
            }
            assertThat(receiver.awaitClock(topic, 3)).isEqualTo(new Tally(3, 0, 0, 3, layer, 1));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"UDP", "TCP"})
    void nativeReachesJava(Layer layer) {
        String topic = sandbox.topic("in");
        try (NativePublisher theirs = nativePublisher(topic, layer)) {
            theirs.sendPattern(100, 1);
            receiver.awaitClock(topic, 1);
            theirs.sendPattern(100_000, 2);
            assertThat(receiver.awaitClock(topic, 2)).isEqualTo(new Tally(2, 0, 0, 2, layer, 1));
        }
    }

    @Test
    void javaServesJavaAndNative() {
        String service = sandbox.topic("java");
        sender.serve(service);

        assertThat(receiver.call(service, "hello")).isEqualTo("alpha hello");
        try (NativeClient theirs = new NativeClient(wheel, service)) {
            theirs.awaitServers(1);
            assertThat(theirs.call("echo", "hello".getBytes(StandardCharsets.UTF_8), Child.PATIENCE))
                    .extracting(NativeClient.Answer::text)
                    .containsExactly("hello");
        }
    }

    @Test
    void nativeServesJava() {
        String service = sandbox.topic("native");
        try (NativeServer _ = new NativeServer(wheel, service)) {
            assertThat(sender.call(service, "hello")).isEqualTo("gamma hello");
        }
    }

    @Test
    void logEntriesReachOtherHosts() {
        receiver.printLog("entry");

        sender.log("from-java");
        wheel.log(LogLevel.WARNING, "from-native");

        receiver.process().awaitLine("entry alpha from-java"::equals);
        receiver.process().awaitLine("entry gamma from-native"::equals);
        until(() -> wheel.takeLog().stream()
                .anyMatch(
                        entry -> entry.host().equals("alpha") && entry.message().equals("from-java")));
    }

    @Test
    void underLossUdpDeliversIntactMessagesAndCountsTheRest() {
        int count = 300;
        String fromJava = sandbox.topic("lossy");
        String fromNative = sandbox.topic("lossy");
        connect(fromJava, Layer.UDP, Reliability.BEST_EFFORT);
        try (NativePublisher theirs = nativePublisher(fromNative, Layer.UDP)) {
            beta.losePackets(5);
            sender.send(fromJava, count - 1, 4000, PACE);
            for (int clock = 1; clock < count; clock++) {
                theirs.sendPattern(4000, clock);
            }
            beta.losePackets(0);
            sender.send(fromJava, 1, 100, PACE);
            theirs.sendPattern(100, count);

            for (String topic : List.of(fromJava, fromNative)) {
                Tally tally = receiver.awaitClock(topic, count);
                assertThat(tally.faulty()).isZero();
                assertThat(tally.dropped()).isBetween(1L, count / 2L);
                assertThat(tally.received() + tally.dropped()).isEqualTo(count);
            }
        }
    }

    @Test
    void underLossReliableTcpLosesNothing() {
        int count = 100_000;
        String topic = sandbox.topic("reliable");
        connect(topic, Layer.TCP, Reliability.RELIABLE);
        beta.losePackets(5);
        assertThat(sender.send(topic, count, 64, Duration.ZERO)).isEqualTo(count);
        assertThat(receiver.awaitClock(topic, count)).isEqualTo(new Tally(count, 0, 0, count, Layer.TCP, 1));
    }

    @Test
    void deliveryResumesWithinTwoRefreshPeriodsAfterAPartition() {
        Sandbox impatient = sandbox.with("registration.registration_timeout", 2500);
        JavaPeer from = alpha.java(impatient);
        JavaPeer to = beta.java(impatient);
        List<Layer> layers = List.of(Layer.UDP, Layer.TCP);
        List<String> topics =
                layers.stream().map(layer -> sandbox.topic(layer.name())).toList();
        for (String topic : topics) {
            to.subscribe(topic, layers.get(topics.indexOf(topic)));
            from.publish(topic, Reliability.BEST_EFFORT);
            from.awaitSubscribers(topic, 1);
        }

        beta.losePackets(100);
        until(() -> topics.stream()
                .allMatch(topic ->
                        from.send(topic, 1, 100, PACE) == 0 && to.tally(topic).publishers() == 0));
        beta.losePackets(0);
        long healed = System.nanoTime();

        for (String topic : topics) {
            until(() -> from.send(topic, 1, 100, PACE) == 1 && to.tally(topic).received() > 0);
            assertThat(Duration.ofNanos(System.nanoTime() - healed)).as(topic).isLessThan(REFRESH.multipliedBy(2));
            assertThat(to.tally(topic).faulty()).isZero();
        }
    }

    private static void connect(String topic, Layer layer, Reliability reliability) {
        receiver.subscribe(topic, layer);
        sender.publish(topic, reliability);
        until(() -> receiver.tally(topic).publishers() == 1);
        sender.awaitSubscribers(topic, 1);
    }

    private static NativePublisher nativePublisher(String topic, Layer layer) {
        receiver.subscribe(topic, layer);
        NativePublisher publisher = wheel.publisher(topic, NativeOptions.bytes());
        publisher.awaitSubscribers(1);
        until(() -> receiver.tally(topic).publishers() == 1);
        return publisher;
    }

    private static NativeOptions only(Layer layer) {
        return NativeOptions.bytes().layers(NativeOptions.Layer.valueOf(layer.name()));
    }
}
