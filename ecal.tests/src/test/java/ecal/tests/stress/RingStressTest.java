package ecal.tests.stress;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Nodes;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Publishers at full speed on shallow rings, while their readers in other processes are stopped and killed. */
class RingStressTest {
    private static final int ROUNDS = Integer.getInteger("ecal.test.rounds", 12);

    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Random random = new Random(6);
    private final String small = nodes.sandbox().topic("small");
    private final String large = nodes.sandbox().topic("large");
    private final List<Child> readers = new ArrayList<>();
    private int questions;

    @AfterEach
    void endReaders() {
        readers.forEach(Child::close);
    }

    @Test
    void noSampleIsTornRepeatedOrReordered() {
        // So short that a stopped reader expires while it holds a sample.
        Ecal ecal = nodes.start("stress", c -> c.registration(r -> r.timeout(Duration.ofMillis(400))));
        Publisher<MemorySegment> inline = ecal.publisher(small, Codec.segment(), o -> o.ringSlots(1));
        Publisher<MemorySegment> pooled = ecal.publisher(large, Codec.segment(), o -> o.ringSlots(1));
        readers.addAll(List.of(startReader(), startReader()));
        CompletableFuture<Void> sender =
                CompletableFuture.runAsync(() -> stream(inline, pooled), Thread.ofPlatform()::start);

        for (int round = 1; round <= ROUNDS; round++) {
            int index = random.nextInt(readers.size());
            Child victim = readers.get(index);
            victim.signal("STOP");
            awaitProgress(readers.get(1 - index));
            if (round % 4 == 0) {
                until(() -> pooled.subscriberCount() <= 1);
            }
            victim.signal("CONT");
            awaitProgress(victim);
            if (round % 6 == 0) {
                victim.signal("KILL");
                victim.awaitExit();
                readers.set(index, startReader());
                awaitProgress(readers.get(index));
            }
        }

        ecal.close();
        sender.join();
    }

    @Test
    void killedReaderFreesAReliablePublisherLongBeforeItExpires() {
        Ecal ecal = nodes.start("reliable", c -> c.registration(r -> r.timeout(Duration.ofHours(1))));
        Publisher<MemorySegment> publisher = ecal.publisher(
                small,
                Codec.segment(),
                o -> o.reliability(Reliability.RELIABLE).ringSlots(1).sendTimeout(Duration.ofMillis(100)));
        readers.add(startReader());
        connected(publisher, 1);
        readers.getFirst().signal("STOP");
        until(() -> IntStream.range(0, 200).anyMatch(_ -> publisher.send(MemorySegment.NULL) == SendResult.TIMED_OUT));

        readers.getFirst().signal("KILL");
        readers.getFirst().awaitExit();

        assertThat(IntStream.range(0, 1000).mapToObj(_ -> publisher.send(MemorySegment.NULL)))
                .isSubsetOf(SendResult.NOT_ACKNOWLEDGED, SendResult.NO_SUBSCRIBERS);
    }

    private Child startReader() {
        return Jvm.testClass(CheckingReader.class)
                .in(nodes.sandbox().withRefresh(Duration.ofMillis(50)))
                .start(small, large);
    }

    /** Waits until the reader has checked more messages on each topic, and fails if any was wrong. */
    private void awaitProgress(Child reader) {
        long before = receivedBy(reader);
        until(() -> receivedBy(reader) > before + 300);
    }

    private long receivedBy(Child reader) {
        String question = "q" + ++questions;
        String[] answer = reader.ask(question, line -> line.startsWith(question + " "), WAIT)
                .split(" ");
        assertThat(answer[2]).as("wrong samples").isEqualTo("0");
        return Long.parseLong(answer[1]);
    }

    private static void stream(Publisher<MemorySegment> inline, Publisher<MemorySegment> pooled) {
        SplittableRandom sizes = new SplittableRandom(6);
        long inlineClock = 0;
        long pooledClock = 0;
        while (inline.isOpen()) {
            inlineClock += send(inline, sizes.nextInt(257), inlineClock + 1);
            pooledClock += send(pooled, sizes.nextInt(8192), pooledClock + 1);
        }
    }

    private static int send(Publisher<MemorySegment> publisher, int words, long clock) {
        try (Loan loan = publisher.loan((long) words * Long.BYTES)) {
            Checksummed.fill(loan.buffer(), clock);
            return loan.publish().wasSent() ? 1 : 0;
        }
    }
}
