package ecal.tests.ecal5;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.config.LayerMode;
import ecal.api.core.EcalException;
import ecal.api.core.Handle;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Child;
import ecal.tests.harness.Datagrams;
import ecal.tests.harness.NeedsNamespaces;
import ecal.tests.harness.Network;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

/** eCAL 5 lists every layer, so a node judges it by what it does. */
class Ecal5TopicsTest {
    @AutoClose
    private final Nodes nodes = new Nodes();

    private final int port = nodes.sandbox().registrationPort();
    private final Ecal ecal = nodes.start("java", Replay.IN_HOST_GROUP);

    @Test
    void aSubscriberSaysThatItsSettingsExcludeThePublishersOnlyLayer() {
        Subscriber<String> subscriber = ecal.subscriber("from5_text", Codec.string(), o -> o.layer(Layer.SHM, false));
        AtomicInteger clock = new AtomicInteger();
        try (Replay _ = new Replay(port, () -> withClock(Replay.recorded("publisher-tcp"), clock.incrementAndGet()))) {
            assertThat(nodes.nextProblem())
                    .hasMessageContainingAll("from5_text", "sends on [TCP] while only [UDP] can be read");
            assertThat(subscriber.publisherCount()).isZero();
        }
    }

    @Test
    void monitoringShowsOnlyTheLayerInUse() {
        try (Replay _ = new Replay(port, "publisher-tcp")) {
            Nodes.until(() -> !ecal.monitoring().snapshot().publishers().isEmpty());
            assertThat(ecal.monitoring().snapshot().publishers().getFirst().layers())
                    .containsExactly(Layer.TCP);
        }
    }

    @Test
    void aPublisherTriesEachLayerAndSaysThatNoneWasRead() {
        Publisher<String> publisher = ecal.publisher("to5_text", Codec.string());
        try (Replay _ = new Replay(port, "subscriber");
                Handle _ = ecal.time().every(Duration.ofMillis(5), () -> publisher.send("anybody?"))) {
            assertThat(nodes.nextProblem()).hasMessageContainingAll("to5_text", "no sign of reading");
            Nodes.until(() -> publisher.dump().contains("connecting over SHM"));
            assertThat(publisher.send("still nobody")).isEqualTo(SendResult.NO_SUBSCRIBERS);
        }
    }

    @Test
    void aPublisherStopsClaimingDeliveryOverUdpThatIsNotRead() {
        Publisher<String> publisher = ecal.publisher(
                "to5_text",
                Codec.string(),
                o -> o.layer(Layer.SHM, LayerMode.OFF).layer(Layer.TCP, LayerMode.OFF));
        try (Replay _ = new Replay(port, "subscriber")) {
            Nodes.connected(publisher, 1);
            Nodes.until(() -> publisher.send("anybody?") == SendResult.NO_SUBSCRIBERS);
            assertThat(nodes.nextProblem()).hasMessageContaining("no sign of reading");
            assertThat(publisher.dump()).contains("unreachable");
        }
    }

    @Test
    void aPublisherMovesOnFromALayerThatNeverAttaches() {
        Publisher<String> publisher = ecal.publisher("to5_text", Codec.string());
        try (Replay _ = new Replay(port, "subscriber")) {
            assertThat(Nodes.connected(publisher, 1).dump()).contains("connected over UDP");
        }
    }

    @Test
    void aHistoryIsNotRepeatedBesideIt() {
        Publisher<String> publisher = ecal.publisher(
                "to5_text",
                Codec.string(),
                o -> o.history(1).layer(Layer.SHM, LayerMode.OFF).layer(Layer.TCP, LayerMode.OFF));
        try (Replay _ = new Replay(port, "subscriber")) {
            Nodes.connected(publisher, 1).send("kept");

            nodes.start("late", Replay.IN_HOST_GROUP)
                    .subscriber("to5_text", Codec.string(), NodeProgram.only(List.of(Layer.UDP)));

            assertThat(nodes.nextProblem()).hasMessageContainingAll("keeps a history", "eCAL 5", "twice");
        }
    }

    @Nested
    @NeedsNamespaces
    class WithMulticast {
        @Test
        void udpCountsOnceItArrivesFromTheTopicsGroupInLocalMode() {
            try (Network network = Network.create();
                    Child subscriber = network.host("alpha")
                            .plugIn()
                            .jvm(nodes.sandbox(), GroupListener.class)
                            .start()) {
                assertThat(subscriber.awaitExit()).as("%s", subscriber).isZero();
                assertThat(subscriber.lines()).containsExactly("true 0", "hällo over UDP");
            }
        }
    }

    /** Field 20, whose recorded value takes one byte. */
    private static byte[] withClock(byte[] registration, int clock) {
        registration[Replay.indexOf(registration, new byte[] {(byte) 0xa0, 0x01}) + 2] = (byte) Math.min(clock, 127);
        return registration;
    }

    /** Runs in a namespace, as it uses multicast. */
    public static final class GroupListener {
        public static void main(String[] args) throws IOException {
            AtomicInteger clock = new AtomicInteger();
            Configuration settings = Replay.IN_HOST_GROUP.apply(Configuration.load());
            try (Ecal ecal = Ecal.initialize("listener", settings);
                    Replay _ = new Replay(
                            Integer.getInteger("ecal.registration.local.udp.port"),
                            () -> withClock(Replay.recorded("publisher-udp"), clock.incrementAndGet()))) {
                BlockingQueue<EcalException> problems = new LinkedBlockingQueue<>();
                ecal.onError(problems::add);
                Subscriber<String> subscriber =
                        ecal.subscriber("from5_text", Codec.string(), o -> o.layer(Layer.SHM, false));
                Nodes.until(() -> !problems.isEmpty());
                System.out.println(problems.remove().getMessage().contains("over UDP, but nothing arrives") + " "
                        + subscriber.publisherCount());
                Datagrams.send(
                        Replay.recorded("payload"), "239.0.0.2", settings.udp().port());
                Sample<String> sample = Nodes.next(subscriber);
                Nodes.until(() -> subscriber.publisherCount() == 1);
                System.out.println(sample.value() + " over " + sample.layer());
            }
        }
    }
}
