package ecal.tests.conformance;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.codec.Codec;
import ecal.api.core.Layer;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.OneByteWriter;
import ecal.tests.harness.Sandbox;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("shm")
class MemoryFileTest extends LayerConformance {
    @Override
    Layer layer() {
        return Layer.SHM;
    }

    @ParameterizedTest
    @CsvSource({"true, 1, 1", "true, 3, 30", "false, 1, 30"})
    void partialWriteNeedsZeroCopyAndThePreviousBuffer(boolean zeroCopy, int buffers, int fullWrites) {
        Subscriber<byte[]> subscriber = receiving.subscriber(topic, Codec.bytes());
        Publisher<byte[]> publisher = connected(
                sending.publisher(
                        topic, Codec.bytes(), o -> o.zeroCopy(zeroCopy).bufferCount(buffers)),
                1);
        OneByteWriter writer = new OneByteWriter(50_000);

        for (int i = 0; i < 30; i++) {
            writer.change(i, i);
            publisher.send(writer);
            assertThat(next(subscriber).value()).isEqualTo(writer.expected());
        }
        assertThat(writer.fullWrites()).isEqualTo(fullWrites);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void callbackReadsTheFileItselfOnlyInZeroCopyMode(boolean zeroCopy) {
        List<String> readFrom = new CopyOnWriteArrayList<>();
        receiving.subscriber(topic, Codec.segment()).onMessage(sample -> readFrom.add(fileBehind(sample.value())));
        String writtenTo;

        try (Loan loan = connected(sending.publisher(topic, Codec.segment(), o -> o.zeroCopy(zeroCopy)), 1)
                .loan(1 << 20)) {
            writtenTo = fileBehind(loan.buffer());
            loan.publish();
        }

        until(() -> !readFrom.isEmpty());
        assertThat(writtenTo).startsWith("/dev/shm/ecal_j");
        assertThat(readFrom).containsExactly(zeroCopy ? writtenTo : "");
    }

    /** Only the heap tells the mappers apart. */
    @Test
    void mapperIsTheOneThatTheFlagsAllow() throws JMException {
        receiving.subscriber(topic, Codec.bytes());
        connected(sending.publisher(topic, Codec.bytes()), 1);
        String liveClasses = (String) ManagementFactory.getPlatformMBeanServer()
                .invoke(
                        new ObjectName("com.sun.management:type=DiagnosticCommand"),
                        "gcClassHistogram",
                        new Object[] {new String[0]},
                        new String[] {String[].class.getName()});

        assertThat(liveClasses.contains("MappedBytesStore")).isEqualTo(Build.usesChronicle());
    }

    @Test
    void readerThatHoldsTheLockLosesItsFileButNotItsPublisher() throws InterruptedException {
        Semaphore release = new Semaphore(0);
        CountDownLatch blocked = new CountDownLatch(1);
        List<String> received = new CopyOnWriteArrayList<>();
        Subscriber<String> subscriber = receiving
                .subscriber(topic, Codec.string())
                .onMessage(sample -> {
                    blocked.countDown();
                    release.acquireUninterruptibly();
                    received.add(Codec.string().decode(sample.payload()));
                });
        Publisher<String> publisher = connected(sending.publisher(topic, Codec.string(), o -> o.zeroCopy(true)), 1);
        publisher.send("held");
        blocked.await();

        assertThat(publisher.send("overwritten")).isEqualTo(SendResult.SENT);
        assertThat(publisher.send("latest")).isEqualTo(SendResult.SENT);
        release.release(3);

        until(() -> received.size() == 2);
        assertThat(received).containsExactly("held", "latest");
        assertThat(subscriber.dropCount()).isEqualTo(1);
    }

    @Test
    void closingRemovesEveryFileAndEndsEveryView() {
        AtomicReference<MemorySegment> kept = new AtomicReference<>();
        receiving.subscriber(topic, Codec.segment()).onMessage(sample -> kept.set(sample.value()));
        Publisher<byte[]> publisher = connected(sending.publisher(topic, Codec.bytes(), o -> o.zeroCopy(true)), 1);
        publisher.send(new byte[8]);
        until(() -> kept.get() != null);
        Loan open = publisher.loan(8);
        String prefix =
                Path.of(fileBehind(open.buffer())).getFileName().toString().replaceFirst("_\\d+$", "");

        sending.close();
        receiving.close();

        open.buffer().fill((byte) 1);
        assertThat(open.publish()).isEqualTo(SendResult.CLOSED);
        assertThat(new File("/dev/shm").list()).noneMatch(name -> name.startsWith(prefix));
        assertThatThrownBy(() -> kept.get().get(ValueLayout.JAVA_BYTE, 0)).isInstanceOf(IllegalStateException.class);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void burstFromAnotherProcessIsWholeOrCounted(boolean acknowledged) {
        BurstTally tally = new BurstTally();
        Subscriber<byte[]> subscriber =
                receiving.subscriber(topic, Codec.bytes()).onMessage(tally);
        Sandbox settings =
                nodes.sandbox().with("publisher.layer.shm.acknowledge_timeout_ms", acknowledged ? 10_000 : 0);

        try (Child sender = Jvm.testClass(BurstSender.class).in(settings).start(topic, "100000")) {
            assertThat(sender.awaitExit(Duration.ofSeconds(50))).isZero();
            assertThat(sender.errorLines()).isEmpty();
        }

        until(() -> subscriber.publisherCount() == 0);
        assertThat(tally.received() + subscriber.dropCount()).isEqualTo(100_000);
        assertThat(tally.inOrder()).isTrue();
        assertThat(acknowledged ? subscriber.dropCount() : 0).isZero();
    }

    /** The file that a segment maps, or an empty string. */
    static String fileBehind(MemorySegment segment) {
        try (Stream<String> lines = Files.lines(Path.of("/proc/self/maps"))) {
            return lines.map(line -> line.split("[- ]", 3))
                    .filter(parts -> Long.compareUnsigned(Long.parseUnsignedLong(parts[0], 16), segment.address()) <= 0
                            && Long.compareUnsigned(segment.address(), Long.parseUnsignedLong(parts[1], 16)) < 0)
                    .map(parts -> parts[2].contains("/") ? parts[2].substring(parts[2].indexOf('/')) : "")
                    .findFirst()
                    .orElseThrow();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
