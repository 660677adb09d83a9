package ecal.tests.promises;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Overflow;
import ecal.api.config.PublisherOptions;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every wait of a send has one deadline, ends on an interrupt and on close, and keeps no carrier. */
class BoundedWaitsTest extends OnOneLayer {
    private static final UnaryOperator<PublisherOptions> PATIENT =
            o -> RELIABLE.apply(o).ringSlots(1).sendTimeout(Duration.ofHours(1));

    @Test
    void aSendBehindALoanTimesOut() {
        Publisher<byte[]> publisher = publisher(o -> o.sendTimeout(Duration.ofMillis(50)));

        try (Loan _ = publisher.loan(1)) {
            assertThat(CompletableFuture.supplyAsync(() -> publisher.send(new byte[1]))
                            .join())
                    .isEqualTo(SendResult.TIMED_OUT);
            assertThat(CompletableFuture.supplyAsync(() -> publisher.loan(1).publish())
                            .join())
                    .isEqualTo(SendResult.TIMED_OUT);
        }
    }

    @Test
    void aSendBehindALoanEndsOnAnInterrupt() {
        Publisher<byte[]> publisher = publisher(PATIENT);

        try (Loan _ = publisher.loan(1)) {
            assertThat(CompletableFuture.supplyAsync(() -> {
                                Thread.currentThread().interrupt();
                                return publisher.send(new byte[1]) + " " + Thread.interrupted();
                            })
                            .join())
                    .isEqualTo("TIMED_OUT true");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "IN_PROCESS, true",
        "RING, true",
        "SHM, true",
        "TCP, true",
        "IN_PROCESS, false",
        "RING, false",
        "SHM, false",
        "TCP, false"
    })
    void aWaitForAStuckSubscriberEndsOnAnInterruptAndOnClose(Layer layer, boolean interrupt) {
        AtomicBoolean stuck = new AtomicBoolean();
        subscriber(layer, o -> o.queue(1, Overflow.AUTOMATIC)).onMessage(_ -> {
            stuck.set(true);
            release.acquireUninterruptibly();
        });
        Publisher<byte[]> publisher = connected(publisher(PATIENT), 1);
        CompletableFuture<SendResult> last = new CompletableFuture<>();
        Thread sender = Thread.ofPlatform()
                .start(() -> last.complete(Stream.generate(() -> publisher.send(new byte[500_000]))
                        .filter(result -> result != SendResult.SENT)
                        .findFirst()
                        .orElseThrow()));
        until(stuck::get);

        if (interrupt) {
            sender.interrupt();
        } else {
            publisher.reconfigure(o -> o.sendTimeout(Duration.ZERO));
            publisher.close();
        }

        assertThat(last.join()).isIn(SendResult.TIMED_OUT, SendResult.CLOSED, SendResult.NOT_ACKNOWLEDGED);
        release.release(1_000_000);
        assertThat(nodes.takeProblems())
                .allMatch(problem -> problem.getMessage().contains("a slow subscriber had not taken"));
    }

    @Test
    void reliableSendersAndTheirPollersShareOneCarrier() {
        try (Child child = Jvm.testClass(OneCarrier.class)
                .in(nodes.sandbox())
                .property("jdk.virtualThreadScheduler.parallelism", 1)
                .property("jdk.virtualThreadScheduler.maxPoolSize", 1)
                .start()) {
            assertThat(child.awaitExit()).as("%s", child).isZero();
            assertThat(child.lines()).hasSize(8).allMatch(line -> line.endsWith(" [SENT]"));
        }
    }

    /** Prints the results that each layer and promise gives a virtual thread whose subscriber polls on another. */
    static final class OneCarrier {
        public static void main(String[] arguments) throws InterruptedException {
            try (Ecal ecal = Ecal.initialize("one carrier")) {
                for (Layer layer : List.of(Layer.IN_PROCESS, Layer.RING, Layer.SHM, Layer.TCP)) {
                    for (UnaryOperator<PublisherOptions> promise : List.of(RELIABLE, ACKNOWLEDGED)) {
                        exchange(ecal, layer, promise);
                    }
                }
            }
        }

        private static void exchange(Ecal ecal, Layer layer, UnaryOperator<PublisherOptions> promise)
                throws InterruptedException {
            try (Subscriber<byte[]> subscriber = ecal.subscriber(
                            "t",
                            Codec.bytes(),
                            o -> only(layer)
                                    .apply(o)
                                    .queue(1, Overflow.AUTOMATIC)
                                    .waitStrategy(WaitStrategy.CALLER));
                    Publisher<byte[]> publisher = connected(
                            ecal.publisher(
                                    "t", Codec.bytes(), o -> promise.apply(o).ringSlots(1)),
                            1)) {
                Thread.startVirtualThread(() -> {
                    while (subscriber.isOpen()) {
                        subscriber.poll(WAIT, _ -> {});
                    }
                });
                Thread.startVirtualThread(() -> IO.println(layer + " "
                                + IntStream.range(0, 100)
                                        .mapToObj(_ -> publisher.send(new byte[100_000]))
                                        .distinct()
                                        .toList()))
                        .join();
            }
        }
    }
}
