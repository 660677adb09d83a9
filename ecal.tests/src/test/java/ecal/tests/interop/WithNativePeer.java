package ecal.tests.interop;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.core.EcalException;
import ecal.tests.harness.NativeEntity;
import ecal.tests.harness.NativeMessage;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;

/**
 * Gives the tests of a class one native peer, and each test a node and a topic. A test fails if a node reports a
 * problem or the peer complains.
 */
@NeedsWheel
@Tag("shm")
abstract class WithNativePeer {
    static final Duration REFRESH = Duration.ofMillis(25);
    static final long OUR_PID = ProcessHandle.current().pid();

    private static final List<String> START_UP_LINES =
            List.of("Protobuf version", "Yaml configuration loaded", "Could not load eCAL time sync module");

    /** What the wheel prints whenever a TCP connection begins or ends. */
    private static final String TCP_ROUTINE =
            ".*TCPPubSub.*(\\(Info\\)|End of file|Operation aborted|Connection refused|Connection reset).*";

    static Nodes nodes;
    static NativePeer peer;

    Ecal ecal;
    String topic;

    private final List<NativeEntity> entities = new ArrayList<>();
    private int complaintsBefore;

    @BeforeAll
    static void startPeer() {
        nodes = new Nodes();
        peer = NativePeer.start(nodes.sandbox().withRefresh(REFRESH));
    }

    @AfterAll
    static void stopPeer() {
        try (Nodes _ = nodes) {
            peer.close();
        }
    }

    @BeforeEach
    void startNode() {
        complaintsBefore = complaintsOf(peer).size();
        ecal = nodes.start("java node");
        topic = nodes.sandbox().topic("interop");
    }

    @AfterEach
    void nobodyComplained() {
        List<EcalException> problems = nodes.takeProblems();
        entities.forEach(NativeEntity::close);
        assertThat(problems).as("problems that the nodes reported").isEmpty();
        assertThat(complaintsOf(peer).stream().skip(complaintsBefore))
                .as("what eCAL printed")
                .isEmpty();
    }

    /** A native subscriber of the test's topic. */
    NativeSubscriber nativeSubscriber(NativeOptions options) {
        NativeSubscriber subscriber = peer.subscriber(topic, options);
        entities.add(subscriber);
        return subscriber;
    }

    /** A native publisher of the test's topic, once it has this many subscribers. */
    NativePublisher nativePublisher(NativeOptions options, int subscribers) {
        NativePublisher publisher = peer.publisher(topic, options);
        entities.add(publisher);
        publisher.awaitSubscribers(subscribers);
        return publisher;
    }

    /** All that a peer has printed, except what the wheel prints as a matter of course. */
    static List<String> complaintsOf(NativePeer speaker) {
        return speaker.process().errorLines().stream()
                .filter(line -> START_UP_LINES.stream().noneMatch(line::contains))
                .filter(line -> !line.matches(TCP_ROUTINE))
                .toList();
    }

    static void assertContent(NativeMessage message, byte[] expected) {
        assertThat(message.size()).isEqualTo(expected.length);
        assertThat(message.crc32()).as("checksum of %d bytes", expected.length).isEqualTo(Pattern.crc32(expected));
    }
}
