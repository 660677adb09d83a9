package ecal.tests.interop;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.core.ProcessState;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.api.pubsub.TopicEndpoint;
import ecal.api.pubsub.TopicEvent;
import ecal.api.pubsub.TopicEvent.Kind;
import ecal.examples.person.pb.Person;
import ecal.tests.harness.NativeEntity;
import ecal.tests.harness.NativeMonitoring;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class NativeDiscoveryTest extends WithNativePeer {
    private static final DataType TEXT = Codec.string().type();

    @Test
    void weSeeNativeEntitiesComeAndGo() throws InterruptedException {
        BlockingQueue<TopicEvent> atSubscriber = eventsOf(ecal.subscriber(topic, Codec.string()));
        NativePublisher publisher = nativePublisher(NativeOptions.text(), 1);
        assertNext(atSubscriber, Kind.CONNECTED, peer);
        publisher.close();
        assertNext(atSubscriber, Kind.DISCONNECTED, peer);

        topic = nodes.sandbox().topic("other");
        BlockingQueue<TopicEvent> atPublisher = eventsOf(ecal.publisher(topic, Codec.string()));
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.text());
        assertNext(atPublisher, Kind.CONNECTED, peer);
        subscriber.close();
        assertNext(atPublisher, Kind.DISCONNECTED, peer);
    }

    @Test
    void nativeEntitiesSeeUsComeAndGo() {
        NativeSubscriber subscriber = nativeSubscriber(NativeOptions.text().events());
        Publisher<String> ours = ecal.publisher(topic, Codec.string());
        // Native eCAL complains about a file that is removed just as it opens it.
        Nodes.connected(ours, 1).send("opened");
        subscriber.next();
        assertSeenComingAndGoing(subscriber, ours);

        topic = nodes.sandbox().topic("other");
        NativePublisher publisher = nativePublisher(NativeOptions.text().events(), 0);
        assertSeenComingAndGoing(publisher, ecal.subscriber(topic, Codec.string()));
    }

    @Test
    void aKilledPeerExpires() throws IOException, InterruptedException {
        Ecal impatient =
                nodes.start("impatient", settings -> settings.set("registration.registration_timeout", "1000"));
        String outgoing = nodes.sandbox().topic("outgoing");
        Publisher<String> publisher = impatient.publisher(outgoing, Codec.string());
        BlockingQueue<TopicEvent> atPublisher = eventsOf(publisher);
        BlockingQueue<TopicEvent> atSubscriber = eventsOf(impatient.subscriber(topic, Codec.string()));

        try (NativePeer victim = anotherPeer()) {
            victim.subscriber(outgoing, NativeOptions.text());
            victim.publisher(topic, NativeOptions.text()).awaitSubscribers(1);
            assertNext(atPublisher, Kind.CONNECTED, victim);
            assertNext(atSubscriber, Kind.CONNECTED, victim);
            MappedFiles files = MappedFiles.of(victim.pid());
            try {
                victim.process().signal("KILL");
                victim.process().awaitExit();

                assertNext(atPublisher, Kind.DISCONNECTED, victim);
                assertNext(atSubscriber, Kind.DISCONNECTED, victim);
                assertThat(publisher.send("anybody?")).isEqualTo(SendResult.NO_SUBSCRIBERS);
            } finally {
                impatient.close();
                files.remove();
            }
        }
    }

    @Test
    void aNewcomerIsAnsweredWithoutWaitingForOurNextRound() {
        ecal.close();
        Ecal quiet = nodes.start(
                "quiet",
                settings -> settings.set("registration.registration_refresh", "3600000")
                        .set("registration.registration_timeout", "7200000"));
        String incoming = nodes.sandbox().topic("incoming");
        Publisher<String> publisher = quiet.publisher(topic, Codec.string());
        Subscriber<String> subscriber = quiet.subscriber(incoming, Codec.string());
        // Once the older peer has heard the announcements, the newcomer has missed them.
        peer.awaitMonitoring(all ->
                all.publisher(topic).isPresent() && all.subscriber(incoming).isPresent());

        try (NativePeer newcomer = anotherPeer()) {
            newcomer.awaitMonitoring(all ->
                    all.process(OUR_PID).isPresent() && all.publisher(topic).isPresent());

            NativeSubscriber theirSubscriber = newcomer.subscriber(topic, NativeOptions.text());
            connected(publisher, 1).send("welcome");
            assertThat(theirSubscriber.next().text()).isEqualTo("welcome");

            NativePublisher theirPublisher = newcomer.publisher(incoming, NativeOptions.text());
            theirPublisher.awaitSubscribers(1);
            theirPublisher.sendText("thanks");
            assertThat(next(subscriber).value()).isEqualTo("thanks");
        }
    }

    @Test
    void monitoringShowsOurProcessAndItsStateUntilWeClose() {
        ecal.setState(new ProcessState(ProcessState.Severity.WARNING, 3, "running warm"));

        NativeMonitoring.Node shown = peer.awaitMonitoring(all -> all.process(OUR_PID)
                        .filter(node -> node.severity() == 2)
                        .isPresent())
                .process(OUR_PID)
                .orElseThrow();
        assertThat(shown.unitName()).isEqualTo("java node");
        assertThat(shown.host())
                .isEqualTo(peer.awaitMonitoring(all -> all.process(peer.pid()).isPresent())
                        .process(peer.pid())
                        .orElseThrow()
                        .host());
        assertThat(shown.level()).isEqualTo(3);
        assertThat(shown.info()).isEqualTo("running warm");
        assertThat(shown.version()).contains(Ecal.version());

        ecal.close();
        peer.awaitMonitoring(all -> all.process(OUR_PID).isEmpty());
    }

    @Test
    void monitoringShowsOurTopicsUntilTheyClose() {
        Codec<Person> codec = Protobuf.codec(Person.getDefaultInstance());
        String outgoing = topic;
        NativeSubscriber theirs = nativeSubscriber(NativeOptions.person());
        Publisher<Person> publisher = connected(ecal.publisher(outgoing, codec), 1);
        publisher.send(Payloads.PERSON);
        theirs.next();
        topic = nodes.sandbox().topic("incoming");
        Subscriber<Person> subscriber = ecal.subscriber(topic, codec);
        nativePublisher(NativeOptions.person(), 1).sendPerson(Payloads.PERSON_TEXT);
        next(subscriber);

        NativeMonitoring shown = peer.awaitMonitoring(
                all -> hasOneMessage(all.publisher(outgoing)) && hasOneMessage(all.subscriber(topic)));

        assertThat(List.of(
                        shown.publisher(outgoing).orElseThrow(),
                        shown.subscriber(topic).orElseThrow()))
                .allSatisfy(entry -> {
                    assertThat(entry.pid()).isEqualTo(OUR_PID);
                    assertThat(entry.unitName()).isEqualTo("java node");
                    assertThat(DataType.of(
                                    entry.typeName(),
                                    entry.encoding(),
                                    HexFormat.of().parseHex(entry.descriptorHex())))
                            .isEqualTo(codec.type());
                    assertThat(entry.activeLayers()).containsExactly(NativeOptions.Layer.SHM);
                    assertThat(entry.size()).isEqualTo(Payloads.PERSON.getSerializedSize());
                    assertThat(entry.drops()).isZero();
                });
        assertThat(shown.publisher(outgoing).orElseThrow().localConnections()).isOne();

        publisher.close();
        subscriber.close();
        peer.awaitMonitoring(all ->
                all.publisher(outgoing).isEmpty() && all.subscriber(topic).isEmpty());
    }

    @Test
    void aShutdownRequestTurnsOkFalseInEveryNode() {
        Ecal second = nodes.start("second node");
        assertThat(ecal.ok()).isTrue();

        peer.requestShutdown(OUR_PID);

        assertThat(ecal.awaitShutdown(Nodes.WAIT)).isTrue();
        assertThat(ecal.ok()).isFalse();
        Nodes.until(() -> !second.ok());
        assertThat(nodes.start("later node").ok()).isTrue();
    }

    @Test
    void neitherSideLeavesFiles() {
        List<MappedFiles> used = new ArrayList<>();
        String incoming = nodes.sandbox().topic("incoming");
        NativePeer other = anotherPeer();
        try (other) {
            NativeSubscriber theirSubscriber = other.subscriber(topic, NativeOptions.bytes());
            Publisher<byte[]> publisher =
                    connected(ecal.publisher(topic, Codec.bytes(), Buffering.THREE_BUFFERS::applyTo), 1);
            Subscriber<byte[]> subscriber = ecal.subscriber(incoming, Codec.bytes());
            NativePublisher theirPublisher =
                    other.publisher(incoming, Buffering.THREE_BUFFERS.applyTo(NativeOptions.bytes()));
            theirPublisher.awaitSubscribers(1);
            for (int size = 1; size < 1 << 20; size *= 8) {
                publisher.send(Pattern.of(size, 0));
                theirSubscriber.next();
                theirPublisher.sendPattern(size, 0);
                next(subscriber);
                used.add(MappedFiles.of(other.pid()));
            }
            assertThat(used.getLast().present()).hasSizeGreaterThanOrEqualTo(2 * 3 * 4);
        }
        ecal.close();

        assertThat(used).flatMap(MappedFiles::present).isEmpty();
        assertThat(complaintsOf(other)).isEmpty();
    }

    private static NativePeer anotherPeer() {
        return NativePeer.start(nodes.sandbox().withRefresh(REFRESH), "another peer");
    }

    private static boolean hasOneMessage(Optional<NativeMonitoring.Topic> entry) {
        return entry.filter(shown -> shown.clock() == 1).isPresent();
    }

    private static BlockingQueue<TopicEvent> eventsOf(TopicEndpoint endpoint) {
        BlockingQueue<TopicEvent> events = new LinkedBlockingQueue<>();
        endpoint.onEvent(events::add);
        return events;
    }

    private static void assertNext(BlockingQueue<TopicEvent> events, Kind kind, NativePeer from)
            throws InterruptedException {
        // Shorter than the default registration timeout, so that expiry cannot pass for an unregistration.
        assertThat(events.poll(8, TimeUnit.SECONDS))
                .as("a %s event", kind)
                .isNotNull()
                .satisfies(event -> {
                    assertThat(event.kind()).isEqualTo(kind);
                    assertThat(event.peer().processId()).isEqualTo(from.pid());
                    assertThat(event.type()).isEqualTo(TEXT);
                });
    }

    private static void assertSeenComingAndGoing(NativeEntity observer, TopicEndpoint ours) {
        assertThat(observer.nextEvent())
                .isEqualTo(new NativeEntity.Event("CONNECTED", OUR_PID, TEXT.name(), TEXT.encoding()));
        ours.close();
        NativeEntity.Event gone = observer.nextEvent();
        assertThat(gone.kind()).isEqualTo("DISCONNECTED");
        assertThat(gone.pid()).isEqualTo(OUR_PID);
    }
}
