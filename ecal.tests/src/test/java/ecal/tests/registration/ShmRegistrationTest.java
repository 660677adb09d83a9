package ecal.tests.registration;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.EcalException;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("shm")
class ShmRegistrationTest {
    private final Nodes nodes = new Nodes();
    private final DomainFiles files = new DomainFiles(nodes.sandbox());

    @AfterEach
    void close() {
        nodes.close();
    }

    /** No round and no timeout is due during a test, so only what is sent at once counts. */
    private Ecal start(String name) {
        Duration never = Duration.ofHours(1);
        return nodes.start(
                name,
                c -> DomainFiles.overShm(c)
                        .registration(r -> r.timeout(never.plus(never)).refresh(never)));
    }

    private static Subscriber<String> exchange(Ecal from, Ecal to) {
        Subscriber<String> subscriber = to.subscriber("text", Codec.string());
        connected(from.publisher("text", Codec.string()), 1).send("hello");
        assertThat(next(subscriber).value()).isEqualTo("hello");
        return subscriber;
    }

    @Test
    void nodesMeetAndPartWithoutWaitingForARound() {
        Ecal sender = start("sender");
        Ecal receiver = start("receiver");
        Subscriber<String> subscriber = exchange(sender, receiver);
        sender.close();
        until(() -> subscriber.publisherCount() == 0);
        receiver.close();
        assertThat(files.lists()).isEmpty();
    }

    @Test
    void aListGrowsWithItsNode() {
        Ecal sender = start("sender");
        Ecal receiver = start("receiver");
        exchange(sender, receiver);
        String topic = "x".repeat(500);
        for (int i = 0; i < 200; i++) {
            sender.publisher(topic + i, Codec.string());
        }
        assertThat(receiver.subscriber(topic + 199, Codec.string()).awaitPublishers(1, Nodes.WAIT))
                .isTrue();
        until(() -> files.lists().size() == 6);
    }

    @ParameterizedTest
    @ValueSource(ints = {16, 2048})
    void aQueueOfAnotherSizeIsRefusedAndLeftAlone(int size) throws IOException {
        Ecal first = start("first");
        long length = Files.size(files.queue());
        assertThatThrownBy(() ->
                        nodes.start("odd", c -> DomainFiles.overShm(c).registration(r -> r.shmQueueSize(size))))
                .isInstanceOf(EcalException.class)
                .hasMessageContainingAll("1024 entries", "registration.local.shm.queue_size is " + size);
        assertThat(files.queue()).hasSize(length);
        exchange(first, start("second"));
    }

    @Test
    void badEntriesDoNotStopDiscovery() throws IOException {
        Ecal sender = start("sender");
        until(() -> littleEndian(Files.readAllBytes(files.queue())).getLong(64) == 2);
        writeList(1, Long.MAX_VALUE);
        writeList(2, 8);
        Files.write(files.file("3"), new byte[5]);
        pushUpdates(1, 2, 3, 4);
        assertThat(nodes.nextProblem()).hasMessageContainingAll(files.file("1").toString(), "outside the file");
        assertThat(nodes.nextProblem()).hasMessageContainingAll(files.file("2").toString(), "invalid field number");
        assertThat(nodes.nextProblem()).hasMessageContainingAll(files.file("3").toString(), "shorter than its header");
        exchange(sender, start("receiver"));
    }

    @Test
    void aQueueWithImpossibleIndicesIsSetUpAgain() throws IOException {
        start("first").close();
        overwriteQueue(
                48,
                littleEndian(new byte[24])
                        .putLong(-1)
                        .putLong(1L << 40)
                        .putLong(-7)
                        .flip());
        exchange(start("sender"), start("receiver"));
    }

    @Test
    void theNextNodeRemovesTheListOfAKilledOne() {
        Sandbox sandbox = nodes.sandbox().with("registration.local.transport_type", "shm");
        try (Child child =
                Jvm.example("ecal.examples.hello.HelloReceive").in(sandbox).start()) {
            until(() -> files.lists().size() == 3);
            List<String> left = files.lists();
            child.signal("KILL");
            child.awaitExit();
            start("next");
            assertThat(files.lists()).doesNotContainAnyElementsOf(left);
        }
    }

    private void writeList(int id, long used) throws IOException {
        Files.write(files.file(id + "_mtx"), new byte[96]);
        Files.write(
                files.file("" + id),
                littleEndian(new byte[4096])
                        .putLong(24)
                        .putLong(used)
                        .putLong(4072)
                        .array());
    }

    /** Appends to the two entries of a node that is silent from then on, so no lock is needed. */
    private void pushUpdates(int... ids) throws IOException {
        long now = System.nanoTime();
        ByteBuffer entries = littleEndian(new byte[24 * ids.length]);
        for (int id : ids) {
            entries.putInt(1).putLong(now).putLong(id).putInt(3);
        }
        overwriteQueue(80 + 2 * 24, entries.flip());
        overwriteQueue(
                48,
                littleEndian(new byte[24])
                        .putLong(ids.length + 1L)
                        .putLong(0)
                        .putLong(ids.length + 2L)
                        .flip());
        overwriteQueue(36, littleEndian(new byte[8]).putLong(now).flip());
    }

    private void overwriteQueue(int offset, ByteBuffer bytes) throws IOException {
        try (FileChannel queue = FileChannel.open(files.queue(), StandardOpenOption.WRITE)) {
            queue.write(bytes, offset);
        }
    }

    private static ByteBuffer littleEndian(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
