package ecal.tests.badinput;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.tests.harness.JavaPeer;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A publisher and a subscriber, each in a JVM with a small heap, whose files are damaged while they are connected. */
@EnabledOnOs(OS.LINUX)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class DamagedFilesTest {
    private static final String DATA = "[^_]+";

    private final Sandbox sandbox = Sandbox.create().withRefresh(Duration.ofMillis(100));
    private JavaPeer publisher;
    private JavaPeer subscriber;
    private String topic;
    private List<Path> filesOfTopic;

    @BeforeAll
    void start() {
        publisher = new JavaPeer(Jvm.testClass(NodeProgram.class).in(sandbox).option("-Xmx64m"));
        subscriber = new JavaPeer(Jvm.testClass(NodeProgram.class).in(sandbox).option("-Xmx64m"));
    }

    @AfterAll
    void stop() {
        try (sandbox;
                JavaPeer first = publisher;
                JavaPeer second = subscriber) {
            assertThat(List.of(first.process(), second.process())).allMatch(process -> process.isAlive());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {DATA, ".*_mtx", ".*(?<!_ack)_evt", ".*_ack_evt"})
    void aMemoryFileWithACutPartIsReplaced(String part) throws IOException {
        connect(Layer.SHM);
        Path file = cut(part);
        send();
        awaitWarning(publisher, file);
        awaitWarning(subscriber, file);
        awaitDelivery();
    }

    @Test
    void aCutRingIsReportedAndReplaced() throws IOException {
        connect(Layer.RING);
        Path file = cut(DATA);
        send();

        publisher.process().awaitLine(line -> line.contains(file + ", was cut short"));
        awaitDelivery();
        assertThat(subscriber.tally(topic).layer()).isEqualTo(Layer.RING);
    }

    @Test
    void aCutWakeFileIsRestored() throws IOException {
        connect(Layer.RING);
        Path file = mappedBy(subscriber)
                .filter(path -> path.toString().endsWith("_wake"))
                .findFirst()
                .orElseThrow();
        Files.write(file, new byte[0]);
        awaitDelivery();
        assertThat(file).isNotEmptyFile();
        connect(Layer.RING);
    }

    @Test
    void aLyingHeaderDropsTheMemoryFile() throws IOException {
        connect(Layer.SHM);
        try (FileChannel file = FileChannel.open(find(DATA), StandardOpenOption.WRITE)) {
            file.write(ByteBuffer.wrap(new byte[] {-1, -1}), 0);
        }
        send();
        subscriber.process().awaitLine(line -> line.contains("claims more content than the file holds"));
        connect(Layer.SHM);
    }

    @Test
    void aLyingDirectoryCostsTheSubscriberItsSeatAndNoMore() throws IOException {
        connect(Layer.RING);
        int slotOfTheSecondBlock = 8448 + 2 * 16;
        try (FileChannel file = FileChannel.open(find(DATA), StandardOpenOption.WRITE)) {
            subscriber.process().signal("STOP");
            publisher.send(topic, 1, 5000, Duration.ZERO);
            file.write(ByteBuffer.wrap(new byte[] {-1, -1, -1, -1}), slotOfTheSecondBlock + 12);
            subscriber.process().signal("CONT");
        }

        subscriber.process().awaitLine(line -> line.contains("a block lies outside it"));
        awaitDelivery();
    }

    private void connect(Layer layer) throws IOException {
        List<Path> before = mappedBy(subscriber).toList();
        topic = sandbox.topic("damaged");
        publisher.publish(topic, Reliability.BEST_EFFORT);
        subscriber.subscribe(topic, layer, Layer.SHM);
        publisher.awaitSubscribers(topic, 1);
        awaitDelivery();
        assertThat(subscriber.tally(topic).layer()).isEqualTo(layer);
        List<Path> shared = mappedBy(publisher).toList();
        filesOfTopic = mappedBy(subscriber)
                .filter(shared::contains)
                .filter(file -> !before.contains(file))
                .filter(file -> !file.toString().endsWith("_wake"))
                .toList();
    }

    /** Finds a file of the topic by what follows its owner in its name. */
    private Path find(String part) {
        return filesOfTopic.stream()
                .filter(file -> file.getFileName().toString().matches("ecal_[^_]+_" + part))
                .findFirst()
                .orElseThrow(() -> new AssertionError("No " + part + " in " + filesOfTopic));
    }

    private Path cut(String part) throws IOException {
        return Files.write(find(part), new byte[0]);
    }

    private void send() {
        publisher.send(topic, 1, 32, Duration.ZERO);
    }

    private void awaitDelivery() {
        long before = subscriber.tally(topic).received();
        Nodes.until(() -> {
            publisher.send(topic, 1, 32, Duration.ofMillis(10));
            return subscriber.tally(topic).received() > before;
        });
    }

    private static void awaitWarning(JavaPeer peer, Path file) {
        peer.process().awaitErrorLine(line -> line.contains(file + " was cut short"));
    }

    private static Stream<Path> mappedBy(JavaPeer peer) throws IOException {
        return Files.readAllLines(Path.of("/proc/" + peer.process().pid() + "/maps")).stream()
                .filter(line -> line.contains("/dev/shm/ecal_"))
                .map(line -> Path.of(line.substring(line.indexOf("/dev/shm/"))));
    }
}
