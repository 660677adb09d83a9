package ecal.tests.interop;

import static ecal.tests.harness.Nodes.connected;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnknownFieldSet;
import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Overflow;
import ecal.api.core.Handle;
import ecal.api.core.Layer;
import ecal.api.core.LogLevel;
import ecal.api.core.ProcessState;
import ecal.api.logging.LogEntry;
import ecal.api.monitoring.Monitoring;
import ecal.api.monitoring.ProcessInfo;
import ecal.api.monitoring.ServiceInfo;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.tests.harness.NativeLogEntry;
import ecal.tests.harness.NativeMonitoring;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeServer;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

/** Figures, log entries and shutdown requests, from native eCAL to this library and back. */
class NativeMonitoringTest extends WithNativePeer {
    private static final Duration PERIOD = Duration.ofMillis(50);
    private static final long LAG_MICROS = 60_000_000;

    @Test
    void bothSidesShowTheFiguresOfOurPublisherAndItsSubscriber() {
        Monitoring monitoring = ecal.monitoring();
        NativeSubscriber theirs = nativeSubscriber(NativeOptions.bytes());
        Publisher<byte[]> publisher = connected(ecal.publisher(topic, Codec.bytes()), 1);
        AtomicLong sent = new AtomicLong();
        SendOptions acknowledged = SendOptions.defaults().acknowledgeTimeout(Nodes.WAIT);
        try (Handle _ = ecal.time().every(PERIOD, () -> {
            publisher.send(new byte[300], acknowledged.timeMicros(ecal.time().micros() - LAG_MICROS));
            sent.incrementAndGet();
        })) {
            peer.awaitMonitoring(all -> all.publisher(topic)
                    .filter(end -> isTheRate(end.millihertz() / 1000.0))
                    .isPresent());
            awaitEnd(Snapshot::subscribers, end -> isTheRate(end.frequency()));
        }

        NativeMonitoring.Topic ours = peer.awaitMonitoring(
                        all -> all.publisher(topic).orElseThrow().clock() == sent.get())
                .publisher(topic)
                .orElseThrow();
        TopicInfo subscriber = awaitEnd(Snapshot::subscribers, end -> end.messageCount() == sent.get());
        assertThat(ours.size()).isEqualTo(300).isEqualTo(theirs.next().size());
        assertThat(List.of(ours.localConnections(), ours.externalConnections())).containsExactly(1, 0);
        assertThat(ours.activeLayers()).containsExactly(NativeOptions.Layer.SHM);
        assertThat(subscriber.isJava()).isFalse();
        assertThat(subscriber.messageSize()).isEqualTo(300);
        assertThat(subscriber.layers()).containsExactly(Layer.SHM, Layer.UDP);
        assertThat(subscriber.activeLayers()).containsExactly(Layer.SHM);
        assertThat(subscriber.latency().orElseThrow().mean()).isBetween(Duration.ofSeconds(60), Duration.ofSeconds(70));
        assertThat(subscriber.layerTo(monitoring.snapshot().publishers().getFirst()))
                .contains(Layer.SHM);
    }

    @Test
    void bothSidesShowTheFiguresOfOurSubscriberAndItsPublisher() throws InvalidProtocolBufferException {
        ecal.monitoring();
        ecal.subscriber(topic, Codec.bytes()).onMessage(_ -> {});
        NativePublisher theirs = nativePublisher(acknowledgedBytes(), 1);
        AtomicLong sent = new AtomicLong();
        try (Handle _ = ecal.time().every(PERIOD, () -> {
            theirs.send(new byte[300], ecal.time().micros() - LAG_MICROS);
            sent.incrementAndGet();
        })) {
            peer.awaitMonitoring(all -> all.subscriber(topic)
                    .filter(end -> isTheRate(end.millihertz() / 1000.0))
                    .isPresent());
            awaitEnd(Snapshot::publishers, end -> isTheRate(end.frequency()));
        }

        NativeMonitoring.Topic ours = peer.awaitMonitoring(
                        all -> all.subscriber(topic).orElseThrow().clock() == sent.get())
                .subscriber(topic)
                .orElseThrow();
        TopicInfo publisher = awaitEnd(Snapshot::publishers, end -> end.messageCount() == sent.get());
        assertThat(ours.size()).isEqualTo(300);
        assertThat(ours.activeLayers()).containsExactly(NativeOptions.Layer.SHM);
        assertThat(meanLatencyShownByNative()).isBetween(60e6, 70e6);
        assertThat(publisher.messageSize()).isEqualTo(300);
        assertThat(publisher.localConnections()).isOne();
        assertThat(publisher.activeLayers()).containsExactly(Layer.SHM);
        assertThat(publisher.latency()).isEmpty();
        assertThat(UnknownFieldSet.parseFrom(publisher.registration().orElseThrow())
                        .getField(1)
                        .getVarintList())
                .containsExactly(2L);
    }

    @Test
    void nativeShowsOurDrops() {
        ecal.subscriber(topic, Codec.bytes(), o -> o.queue(1, Overflow.DROP_OLDEST));
        NativePublisher theirs = nativePublisher(acknowledgedBytes(), 1);
        for (int i = 0; i < 5; i++) {
            theirs.send(new byte[1]);
        }

        assertThat(peer.awaitMonitoring(all -> all.subscriber(topic)
                                .filter(end -> end.drops() >= 4)
                                .isPresent())
                        .subscriber(topic)
                        .orElseThrow()
                        .drops())
                .isEqualTo(4);
    }

    @Test
    void weShowTheDropsOfNative() {
        NativeSubscriber theirs = nativeSubscriber(NativeOptions.burst());
        Publisher<byte[]> publisher = connected(ecal.publisher(topic, Codec.bytes()), 1);
        SendOptions acknowledged = SendOptions.defaults().acknowledgeTimeout(Nodes.WAIT);
        int last = 2000;
        for (int i = 0; i <= last; i++) {
            publisher.send(Pattern.numbered(i, 64), i % last == 0 ? acknowledged : SendOptions.defaults());
        }
        long received = theirs.awaitBurst(last).count();

        assertThat(awaitEnd(Snapshot::subscribers, end -> end.messageCount() == received)
                        .dropCount())
                .isEqualTo(last + 1 - received);
    }

    @Test
    void weShowANativeServerAndOurClientWithTheirCalls() {
        try (NativeServer _ = new NativeServer(peer, topic)) {
            Client client = ecal.client(topic);
            assertThat(client.awaitServers(1, Nodes.WAIT)).isTrue();
            for (int i = 0; i < 3; i++) {
                assertThat(client.call(Method.bytes("echo"), new byte[1]).isExecuted())
                        .isTrue();
            }
            Predicate<ServiceInfo> hasCounted = end ->
                    end.methods().stream().anyMatch(method -> method.name().equals("echo") && method.callCount() == 3);

            ServiceInfo server = awaitEntity(Snapshot::servers, hasCounted);

            assertThat(server.name()).isEqualTo(topic);
            assertThat(server.id()).isEqualTo(client.servers().getFirst().id());
            assertThat(server.port()).isPositive();
            assertThat(server.isJava()).isFalse();
            assertThat(awaitEntity(Snapshot::clients, hasCounted).id()).isEqualTo(client.id());
        }
    }

    @Test
    void weShowANativeProcessAndCanAskItToShutDownTwice() {
        peer.setState("CRITICAL", 4, "hot");
        Monitoring monitoring = ecal.monitoring();
        ProcessInfo shown = awaitEntity(
                Snapshot::processes, process -> process.state().info().equals("hot"));

        assertThat(shown.id().processId()).isEqualTo(peer.pid());
        assertThat(shown.state()).isEqualTo(new ProcessState(ProcessState.Severity.CRITICAL, 4, "hot"));
        assertThat(shown.version()).isEqualTo("v6.1.1");
        assertThat(shown.isJava()).isFalse();
        assertThat(monitoring.requestShutdown((int) peer.pid())).isTrue();
        peer.awaitShutdownRequest();
        assertThat(monitoring.requestShutdown("native peer")).isOne();
        peer.awaitShutdownRequest();
    }

    @Test
    void everyNativeShutdownRequestReachesThisJvm() {
        for (int request = 0; request < 3; request++) {
            Ecal node = nodes.start("node " + request);
            assertThat(node.ok()).isTrue();
            peer.requestShutdown(OUR_PID);
            assertThat(node.awaitShutdown(Nodes.WAIT)).isTrue();
        }
    }

    @Test
    void logEntriesTravelBothWays() throws InterruptedException {
        Ecal ours = nodes.start("logger", c -> c.logging(o -> o.console(false)));
        BlockingQueue<LogEntry> entries = new LinkedBlockingQueue<>();
        try (NativePeer theirs = NativePeer.start(nodes.sandbox().with("logging.receiver.enable", true), "listener")) {
            // The wheel logs its missing time plug-in when it starts.
            ours.log().onEntry(entries::add);
            theirs.log(LogLevel.ERROR, "größer");
            LogEntry entry = entries.poll(20, SECONDS);
            assertThat(entry)
                    .extracting(LogEntry::message, LogEntry::level, LogEntry::unitName, LogEntry::processId)
                    .containsExactly("größer", LogLevel.ERROR, "listener", (int) theirs.pid());
            assertThat(Duration.between(entry.time(), Instant.now()).abs()).isLessThan(Nodes.WAIT);

            ours.time().setClock(() -> Instant.ofEpochSecond(7));
            ours.log().write(LogLevel.DEBUG1, "not sent by default");
            ours.log().write(LogLevel.WARNING, "€".repeat(30_000));
            List<NativeLogEntry> heard = new ArrayList<>();
            Nodes.until(() -> heard.addAll(theirs.takeLog()) && heard.getLast().pid() == OUR_PID);
            assertThat(heard.getLast())
                    .isEqualTo(new NativeLogEntry(
                            7_000_000, ours.hostName(), OUR_PID, "logger", LogLevel.WARNING, "€".repeat(65_536 / 3)));
        }
    }

    private static NativeOptions acknowledgedBytes() {
        return NativeOptions.bytes().acknowledgeTimeout(Duration.ofSeconds(5));
    }

    private static boolean isTheRate(double hertz) {
        return hertz > 17 && hertz < 23;
    }

    private TopicInfo awaitEnd(Function<Snapshot, List<TopicInfo>> kind, Predicate<TopicInfo> wanted) {
        return awaitEntity(kind, wanted.and(end -> end.name().equals(topic)));
    }

    private <T> T awaitEntity(Function<Snapshot, List<T>> kind, Predicate<T> wanted) {
        return await().atMost(Nodes.WAIT)
                .pollInterval(Duration.ofMillis(10))
                .until(
                        () -> kind.apply(ecal.monitoring().snapshot()).stream()
                                .filter(wanted)
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow();
    }

    /** Monitoring lists topics in field 4; a topic has its name in 7, its direction in 8 and its latency in 31. */
    private double meanLatencyShownByNative() throws InvalidProtocolBufferException {
        for (ByteString bytes : UnknownFieldSet.parseFrom(peer.serializedMonitoring())
                .getField(4)
                .getLengthDelimitedList()) {
            UnknownFieldSet end = UnknownFieldSet.parseFrom(bytes);
            if (first(end, 7).toStringUtf8().equals(topic)
                    && first(end, 8).toStringUtf8().equals("subscriber")) {
                return Double.longBitsToDouble(UnknownFieldSet.parseFrom(first(end, 31))
                        .getField(5)
                        .getFixed64List()
                        .getFirst());
            }
        }
        throw new AssertionError("Native monitoring lacks the subscriber of " + topic);
    }

    private static ByteString first(UnknownFieldSet message, int field) {
        return message.getField(field).getLengthDelimitedList().getFirst();
    }
}
