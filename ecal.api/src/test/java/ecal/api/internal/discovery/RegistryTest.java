package ecal.api.internal.discovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.api.config.CommunicationMode;
import ecal.api.config.Configuration;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.core.ProcessState;
import ecal.api.internal.registration.Announcement;
import ecal.api.internal.registration.Handshake;
import ecal.api.internal.registration.Headline;
import ecal.api.internal.registration.Origin;
import ecal.api.internal.registration.ProcessRegistration;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.RollCall;
import ecal.api.internal.registration.SampleFormat;
import ecal.api.internal.registration.TopicFigures;
import ecal.api.internal.registration.TopicRegistration;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeAddress;
import ecal.api.spi.RegistrationCarrier;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegistryTest {
    private final List<String> heard = new ArrayList<>();
    private final List<EcalException> errors = new CopyOnWriteArrayList<>();
    private NodeRuntime runtime;
    private Registry registry;
    private Listening listening;
    private long now;

    private final class LocalSubscriber implements LocalEntity {
        private final EntityId id = runtime.identity().newId();

        @Override
        public Role role() {
            return Role.SUBSCRIBER;
        }

        @Override
        public String name() {
            return "t";
        }

        @Override
        public Registration registration() {
            return topic(role(), id, runtime.identity().origin(), name());
        }

        @Override
        public void onPeer(Registration peer, InetAddress source) {
            heard.add("+" + peer.id().number());
        }

        @Override
        public void onPeerGone(Registration peer) {
            heard.add("-" + peer.id().number());
        }
    }

    private static Registration topic(Role role, EntityId id, Origin origin, String name) {
        return new TopicRegistration(
                role, id, origin, name, DataType.NONE, List.of(), TopicFigures.NONE, Handshake.NONE, Map.of());
    }

    private static Origin origin(String domain) {
        return new Origin("peer", "peer", domain, new NodeAddress(0, 0));
    }

    private LocalEntity start(Configuration configuration) {
        runtime = new NodeRuntime("test", configuration);
        runtime.problems().addHandler(errors::add);
        registry = new Registry(runtime);
        listening = new Listening(runtime, registry, _ -> false);
        now = System.nanoTime();
        LocalEntity subscriber = new LocalSubscriber();
        registry.add(subscriber);
        return subscriber;
    }

    @AfterEach
    void stop() {
        runtime.workers().shutdown();
    }

    private Registration neighbour(Role role, long number, String name) {
        return topic(role, new EntityId(number, runtime.processId() + 1, runtime.hostName()), origin(""), name);
    }

    private Registration publisher(long number) {
        return neighbour(Role.PUBLISHER, number, "t");
    }

    private void receive(Registration peer, boolean present) {
        listening.receive(ByteBuffer.wrap(SampleFormat.encode(new Announcement(peer, present))), null);
    }

    private Rounds rounds() {
        return new Rounds(runtime, registry, false);
    }

    private Registration process(long node) {
        int processId = runtime.processId() + 1;
        return new ProcessRegistration(
                new EntityId(node == 0 ? processId : node, processId, runtime.hostName()),
                new Origin("peer", "peer", "", new NodeAddress(node, 0)),
                "",
                ProcessState.UNKNOWN,
                "",
                "");
    }

    private Registration javaPublisher(long number, String name) {
        return topic(
                Role.PUBLISHER,
                new EntityId(number, runtime.processId() + 1, runtime.hostName()),
                new Origin("peer", "peer", "", new NodeAddress(77, 0)),
                name);
    }

    private void rollCall(List<Registration> present, List<Long> wanted) {
        List<Long> pairs = present.stream()
                .flatMap(entity -> Stream.of(
                        entity.id().number(),
                        RollCall.fingerprint(ByteBuffer.wrap(SampleFormat.encode(new Announcement(entity, true)))),
                        Headline.hash(entity.role(), entity.name())))
                .toList();
        listening.receive(ByteBuffer.wrap(RollCall.encode(77, pairs, wanted)), null);
    }

    private static RollCall rollCallIn(byte[] sample) throws MalformedException {
        return RollCall.decode(ByteBuffer.wrap(sample));
    }

    private void pass(int seconds) {
        for (int i = 0; i < seconds * 10; i++) {
            now += 100_000_000;
            registry.expire(now);
        }
    }

    @Test
    void onlyTheOtherRoleOfTheSameTopicMatches() {
        start(Configuration.defaults());
        receive(neighbour(Role.SUBSCRIBER, 1, "t"), true);
        receive(neighbour(Role.PUBLISHER, 2, "other"), true);
        receive(publisher(3), true);
        receive(publisher(3), false);
        receive(publisher(4), false);
        assertThat(heard).containsExactly("+3", "-3");
    }

    @Test
    void aLateEntityMeetsKnownPeersAtOnce() {
        LocalEntity first = start(Configuration.defaults());
        registry.remove(first);
        receive(publisher(1), true);
        registry.add(new LocalSubscriber());
        assertThat(heard).containsExactly("+1");
    }

    @Test
    void aPeerExpiresUnlessItIsRefreshed() {
        start(Configuration.defaults());
        receive(publisher(1), true);
        receive(publisher(2), true);
        pass(9);
        receive(publisher(2), true);
        pass(2);
        assertThat(heard).containsExactly("+1", "+2", "+2", "-1");
    }

    @Test
    void aPauseOfThisProcessExpiresNobody() {
        start(Configuration.defaults());
        receive(publisher(1), true);
        registry.expire(now + TimeUnit.HOURS.toNanos(1));
        assertThat(heard).containsExactly("+1");
    }

    @ParameterizedTest
    @CsvSource({"LOCAL,far,0", "LOCAL,shared,1", "NETWORK,far,1"})
    void anotherHostNeedsNetworkModeOrTheSameDomain(CommunicationMode mode, String domain, int matches) {
        start(Configuration.defaults().mode(mode).registration(o -> o.shmTransportDomain("shared")));
        receive(topic(Role.PUBLISHER, new EntityId(1, 1, "not-" + runtime.hostName()), origin(domain), "t"), true);
        assertThat(heard).hasSize(matches);
    }

    @Test
    void withoutLoopbackOnlyOtherProcessesMatch() {
        start(Configuration.defaults().registration(o -> o.loopback(false)));
        receive(topic(Role.PUBLISHER, new EntityId(1, runtime.processId(), runtime.hostName()), origin(""), "t"), true);
        receive(publisher(2), true);
        assertThat(heard).containsExactly("+2");
    }

    @Test
    void aNewNativePeerIsAnsweredTwiceAndAKnownOneNotAtAll() {
        LocalEntity subscriber = start(Configuration.defaults());
        assertThat(rounds().changes()).hasSize(1);
        receive(publisher(1), true);
        assertThat(rounds().changes()).hasSize(2);
        receive(publisher(1), true);
        assertThat(rounds().changes()).isEmpty();
        registry.remove(subscriber);
        assertThat(rounds().everything())
                .extracting(sample -> SampleFormat.decode(
                                ByteBuffer.wrap(sample), runtime.configuration().limits())
                        .present())
                .containsExactly(false);
    }

    @Test
    void amongJavaNodesAnUnchangedEntityIsOnlyNamedUntilANativeOneListens() throws MalformedException {
        start(Configuration.defaults());
        pass(3);
        receive(process(77), true);
        assertThat(rounds().changes()).singleElement().matches(sample -> sample[0] == 8);

        List<byte[]> round = rounds().everything();
        assertThat(round).hasSize(1);
        assertThat(rollCallIn(round.getFirst()).present().remaining()).isEqualTo(3);

        receive(process(0), true);
        assertThat(rounds().everything()).hasSize(2);
    }

    @Test
    void aRollCallKeepsPeersAliveAndShowsWhatWasMissed() throws MalformedException {
        start(Configuration.defaults());
        receive(javaPublisher(1, "t"), true);
        receive(javaPublisher(2, "t"), true);
        for (int i = 0; i < 4; i++) {
            pass(4);
            receive(process(77), true);
            rollCall(List.of(javaPublisher(1, "t"), javaPublisher(3, "t")), List.of());
        }

        assertThat(heard).contains("-2").doesNotContain("-1", "+3");
        assertThat(registry.isComplete()).isFalse();
        assertThat(rollCallIn(rounds().changes().getLast()).wanted()).isEqualTo(LongBuffer.wrap(new long[] {3}));
        receive(javaPublisher(3, "t"), true);
        assertThat(registry.isComplete()).isTrue();
    }

    @Test
    void aRegistrationThatAPeerAsksForIsRepeated() {
        LocalEntity subscriber = start(Configuration.defaults());
        receive(process(77), true);
        byte[] sample = rounds().changes().getFirst();

        rollCall(List.of(), List.of(subscriber.registration().id().number()));
        assertThat(rounds().changes()).contains(sample);
    }

    @Test
    void aNativeEntityWhoseProcessIsHeardOutlastsLostRegistrationsButNotALostEnd() {
        start(Configuration.defaults());
        receive(publisher(1), true);
        for (int second = 0; second < 32; second++) {
            assertThat(heard.contains("-1") && second < 25).isFalse();
            receive(process(0), true);
            pass(1);
        }
        assertThat(heard).containsExactly("+1", "-1");
    }

    @Test
    void anotherJavaNodesTopicIsPassedOverUntilMonitoringNeedsIt() throws MalformedException {
        start(Configuration.defaults());
        Rounds rounds = rounds();
        receive(process(77), true);
        receive(javaPublisher(1, "other"), true);
        receive(javaPublisher(2, "gone"), true);
        receive(javaPublisher(2, "gone"), false);
        rollCall(List.of(javaPublisher(1, "other"), javaPublisher(3, "t")), List.of());
        assertThat(rollCallIn(rounds.changes().getLast()).wanted()).isEqualTo(LongBuffer.wrap(new long[] {3}));
        receive(javaPublisher(3, "t"), true);
        assertThat(registry.known())
                .noneMatch(known -> known.registration.name().equals("other"));

        registry.monitor((_, _) -> {});
        assertThat(registry.isComplete()).isFalse();
        assertThat(rollCallIn(rounds.changes().getLast()).wanted()).isEqualTo(LongBuffer.wrap(new long[] {1}));
        receive(javaPublisher(1, "other"), true);
        assertThat(registry.isComplete()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"LOCAL,33000", "NETWORK,1450"})
    void amongJavaNodesChangesShareDatagrams(CommunicationMode mode, int largest) throws MalformedException {
        start(Configuration.defaults().mode(mode));
        pass(3);
        IntStream.range(0, 499).forEach(_ -> registry.add(new LocalSubscriber()));

        List<byte[]> datagrams = rounds().changes();

        assertThat(datagrams).hasSizeLessThan(250).allMatch(datagram -> datagram.length < largest);
        int samples = 0;
        for (byte[] datagram : datagrams) {
            samples += rollCallIn(datagram) == null
                    ? 1
                    : rollCallIn(datagram).samples().size();
        }
        assertThat(samples).isEqualTo(500);
    }

    @Test
    void aBadSampleInABundleCostsOnlyItself() {
        start(Configuration.defaults());
        byte[] good = SampleFormat.encode(new Announcement(javaPublisher(1, "t"), true));
        listening.receive(ByteBuffer.wrap(RollCall.bundle(77, List.of(new byte[] {8}, good))), null);
        assertThat(heard).containsExactly("+1");
        await().until(() -> errors.size() == 1);
    }

    @Test
    void aLargeRoundGoesOutInSlices() {
        start(Configuration.defaults());
        IntStream.range(0, 199).forEach(_ -> registry.add(new LocalSubscriber()));
        Rounds rounds = rounds();
        rounds.changes();

        assertThat(rounds.begin()).isEqualTo(4);
        receive(process(0), true);
        assertThat(Stream.generate(rounds::nextSlice).limit(4).map(List::size)).containsExactly(56, 56, 56, 32);
    }

    @Test
    void aFullTableStillTakesAPeerThatMatchesAndGarbageIsReported() {
        start(Configuration.defaults().limits(o -> o.entities(1)));
        receive(neighbour(Role.PUBLISHER, 2, "other"), true);
        receive(neighbour(Role.PUBLISHER, 3, "other"), true);
        receive(publisher(1), true);
        listening.receive(ByteBuffer.wrap(new byte[] {8}), null);
        assertThat(heard).containsExactly("+1");
        assertThat(registry.isComplete()).isFalse();
        await().until(() -> errors.size() == 2);
        assertThat(errors.getFirst()).hasMessageContaining("java.limits.entities");
        assertThat(errors.getLast()).hasMessageContaining("cut short");
    }

    @Test
    void newcomersAreAnsweredAheadOfTheRefreshButNotMoreThanFourTimesASecond() throws InterruptedException {
        start(Configuration.defaults().registration(o -> o.refresh(Duration.ofHours(1))));
        Semaphore rounds = new Semaphore(0);
        Announcer announcer = new Announcer(runtime, registry, new RegistrationCarrier() {
            @Override
            public void send(List<byte[]> samples) {
                rounds.release();
            }

            @Override
            public void close() {}
        });
        announcer.start();
        try {
            assertThat(rounds.tryAcquire(10, TimeUnit.SECONDS)).isTrue();
            long start = System.nanoTime();
            for (int process = 1; process <= 3; process++) {
                receive(
                        new ProcessRegistration(
                                new EntityId(process, process, runtime.hostName()),
                                origin(""),
                                "",
                                ProcessState.UNKNOWN,
                                "",
                                ""),
                        true);
                assertThat(rounds.tryAcquire(10, TimeUnit.SECONDS)).isTrue();
            }
            assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofMillis(400));
        } finally {
            announcer.stop();
        }
    }
}
