package ecal.tests.crashes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.shm.file.ShmFile;
import ecal.tests.harness.Child;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Wheel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A process dies in each of the places where native eCAL's locking would block its peers for ever. */
@NeedsWheel
class DeadHolderTest {
    private static final Pattern LOCKED_FILE = Pattern.compile("(?m)(?<=/dev/shm/)ecal_j\\w+(?=_mtx$)");
    private static final Pattern NATIVE_FILE = Pattern.compile("(?m)(?<=/dev/shm/)ecal_[0-9a-f]+(?=_mtx$)");
    private static final Duration BOUND = Route.ACKNOWLEDGED.sendBound().plus(Route.SCHEDULING);

    @AutoClose
    private final Nodes nodes = new Nodes();

    private final String prefix = nodes.sandbox().topic("held");
    private final AtomicLong received = new AtomicLong();
    private final List<String> filesOfOthers = mappedFiles();
    private final Publisher<byte[]> publisher = Route.ACKNOWLEDGED.publisher(nodes.start("publisher"), prefix);
    private final Subscriber<byte[]> subscriber = Route.ACKNOWLEDGED.subscriber(nodes.start("subscriber"), prefix);
    private String file = "";

    @BeforeEach
    void connect() {
        subscriber.onMessage(_ -> received.incrementAndGet());
        Nodes.until(() -> publisher.send(new byte[8]) == SendResult.SENT);
        file = mappedFiles().stream()
                .filter(name -> !filesOfOthers.contains(name))
                .findFirst()
                .orElseThrow();
    }

    @ParameterizedTest
    @CsvSource({"flag, _mtx", "mutex, _mtx", "mutex, _j[0-9a-f]+_evt", "mutex, .*_ack_evt", "wait, _j[0-9a-f]+_evt"})
    void publisherMovesToANewFile(String place, String suffix) {
        dieIn(place, suffix);

        assertRecovery();
    }

    @Test
    void reliablePublisherLeavesALockThatKeepsItsReaderFromAMessage() {
        Semaphore proceed = new Semaphore(0);
        subscriber.onMessage(_ -> {
            proceed.acquireUninterruptibly();
            received.incrementAndGet();
        });
        publisher.send(new byte[8]);
        publisher.send(new byte[8]);
        dieIn("flag", "_mtx");
        publisher.reconfigure(o -> o.reliability(Reliability.RELIABLE).sendTimeout(Duration.ofMillis(100)));
        proceed.release(1000);

        assertRecovery();
    }

    @Test
    void deadWaiterForTheLockFollowedByALiveOne() {
        dieIn("wait", "_mtx");
        // Later the lock's only waiter is the live one, and a signal waits for the dead one to leave.
        try (var _ = hold("wait", "_mtx")) {
            Nodes.until(() -> {
                assertTimeoutPreemptively(BOUND, () -> publisher.send(new byte[8]));
                return !ShmFile.exists(file) || received.get() > 50;
            });
            assertDelivery();
        }
    }

    @Test
    void mutexIsLostWhileThePublisherWaitsForAnAcknowledgement() {
        AtomicBoolean first = new AtomicBoolean(true);
        subscriber.onMessage(_ -> {
            if (first.getAndSet(false)) {
                dieIn("mutex", ".*_ack_evt");
            }
            received.incrementAndGet();
        });
        publisher.reconfigure(o -> o.acknowledgeTimeout(Duration.ofHours(1)));

        assertThat(assertTimeoutPreemptively(Nodes.WAIT, () -> publisher.send(new byte[8])))
                .isEqualTo(SendResult.NOT_ACKNOWLEDGED);

        publisher.reconfigure(o -> o.acknowledgeTimeout(Route.ACKNOWLEDGE_TIMEOUT));
        assertRecovery();
    }

    @Test
    void subscriberClosesAndItsThreadEndsAlthoughItsEventIsLocked() {
        dieIn("mutex", "_j[0-9a-f]+_evt");

        assertTimeoutPreemptively(BOUND, subscriber::close);

        Nodes.until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().endsWith(file)));
    }

    @Test
    void nativePublisherOutlivesADeadWaiterWithTheSubscribersProcessId() throws IOException {
        try (NativePeer peer = NativePeer.start(nodes.sandbox().withRefresh(Duration.ofMillis(100)))) {
            String topic = nodes.sandbox().topic("native");
            NativePublisher sender = peer.publisher(topic, NativeOptions.bytes().layers(NativeOptions.Layer.SHM));
            Ecal first = nodes.start("first");
            awaitMessages(sender, first.subscriber(topic, Codec.bytes()));
            file = NATIVE_FILE
                    .matcher(Files.readString(Path.of("/proc/" + peer.pid() + "/maps")))
                    .results()
                    .findFirst()
                    .orElseThrow()
                    .group();
            first.close();

            dieIn("wait", "_" + ProcessHandle.current().pid() + "_evt");

            awaitMessages(sender, nodes.start("second").subscriber(topic, Codec.bytes()));
            assertThat(nodes.nextProblem()).hasMessageContaining("has died waiting");
        }
    }

    private static void awaitMessages(NativePublisher sender, Subscriber<byte[]> receiver) {
        for (int i = 0; i < 5; i++) {
            Nodes.until(() -> sender.send(new byte[8]) && receiver.poll(Duration.ofMillis(50), _ -> {}));
        }
    }

    private void assertRecovery() {
        Nodes.until(() -> {
            assertTimeoutPreemptively(BOUND, () -> publisher.send(new byte[8]));
            return !ShmFile.exists(file);
        });
        assertDelivery();
    }

    private void assertDelivery() {
        long before = received.get();
        Nodes.until(() -> assertTimeoutPreemptively(BOUND, () -> publisher.send(new byte[8])) == SendResult.SENT
                && received.get() > before + 3);
    }

    private void dieIn(String place, String suffix) {
        try (Child holder = hold(place, suffix)) {
            holder.signal("KILL");
            holder.awaitExit();
        }
    }

    private Child hold(String place, String suffix) {
        String name = ShmFile.list(file + "_").stream()
                .filter(candidate -> candidate.matches(file + suffix))
                .findFirst()
                .orElseThrow();
        Child holder = Child.start(Wheel.python().toString(), Victim.script("holder.py"), place, "/dev/shm/" + name);
        holder.awaitLine("ready"::equals);
        return holder;
    }

    private static List<String> mappedFiles() {
        try {
            return LOCKED_FILE
                    .matcher(Files.readString(Path.of("/proc/self/maps")))
                    .results()
                    .map(MatchResult::group)
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
