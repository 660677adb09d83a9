package ecal.tests.churn;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.core.Layer;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.tests.harness.Nodes;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The API may be used from any callback and any kind of thread, and at any moment of a close. */
class CallbacksTest {
    @AutoClose
    final Nodes nodes = new Nodes();

    private final Ecal ecal = nodes.start("calling back");

    enum Callback {
        EVENT,
        ERROR,
        TIMER,
        SERVICE,
        RESPONSE
    }

    @ParameterizedTest
    @EnumSource
    void anythingGoesIn(Callback callback) {
        FutureTask<Boolean> task = everything(Layer.RING);
        switch (callback) {
            case EVENT -> {
                ecal.subscriber("event", Codec.string()).onEvent(_ -> task.run());
                ecal.publisher("event", Codec.string());
            }
            case ERROR -> {
                ecal.onError(_ -> task.run());
                ecal.time().every(Duration.ofDays(1), () -> {
                    throw new IllegalStateException("on purpose");
                });
                assertThat(nodes.nextProblem()).hasMessageContaining("on purpose");
            }
            case TIMER -> ecal.time().every(Duration.ofMillis(1), task);
            case SERVICE -> client("outer", task).callAllAsync(Method.bytes("run"), new byte[0], WAIT, _ -> {});
            case RESPONSE ->
                client("outer", () -> {}).callAllAsync(Method.bytes("run"), new byte[0], WAIT, _ -> task.run());
        }
        assertThat(task).succeedsWithin(WAIT).isEqualTo(true);
    }

    @ParameterizedTest
    @EnumSource
    void anythingGoesInAMessageCallback(Layer layer) {
        FutureTask<Boolean> task = everything(layer);
        OneLayer.subscriber(ecal, "outer", layer).onMessage(_ -> task.run());
        connected(OneLayer.publisher(ecal, "outer", layer), 1).send("go");
        assertThat(task).succeedsWithin(WAIT).isEqualTo(true);
    }

    @ParameterizedTest
    @EnumSource
    void anythingGoesInAWriter(Layer layer) {
        FutureTask<Boolean> task = everything(layer);
        OneLayer.subscriber(ecal, "outer", layer);
        assertThat(connected(OneLayer.publisher(ecal, "outer", layer), 1).send(writer(() -> 8, task)))
                .isEqualTo(SendResult.CLOSED);
        assertThat(task).succeedsWithin(WAIT).isEqualTo(true);
    }

    @ParameterizedTest
    @EnumSource
    void aCloseJustBeforeTheBufferGrowsFailsTheSendCleanly(Layer layer) {
        OneLayer.subscriber(ecal, "growing", layer);
        Publisher<String> publisher = connected(OneLayer.publisher(ecal, "growing", layer), 1);
        publisher.send("x".repeat(20_000));
        assertThat(publisher.send(writer(
                        () -> {
                            publisher.close();
                            return 30_000;
                        },
                        () -> {})))
                .isEqualTo(SendResult.CLOSED);
    }

    @ParameterizedTest
    @EnumSource
    void interruptedVirtualThreadsRaceAClose(Layer layer) {
        AtomicLong received = new AtomicLong();
        Subscriber<String> subscriber =
                OneLayer.subscriber(ecal, "race", layer).onMessage(_ -> received.incrementAndGet());
        Publisher<String> publisher = connected(OneLayer.publisher(ecal, "race", layer), 1);
        FutureTask<Boolean> sending = new FutureTask<>(() -> {
            for (int i = 0; publisher.send("x".repeat(1 << (i % 16))) != SendResult.CLOSED; i++) {
                Thread.yield();
            }
            return true;
        });
        Thread sender = Thread.startVirtualThread(sending);
        until(() -> {
            sender.interrupt();
            return received.get() > 50 || sending.isDone();
        });
        subscriber.close();
        long atClose = received.get();
        ecal.close();
        assertThat(sending).succeedsWithin(WAIT);
        assertThat(received).hasValue(atClose);
    }

    @ParameterizedTest
    @EnumSource
    void aLoanOutlivesItsNode(Layer layer) {
        OneLayer.subscriber(ecal, "loan", layer);
        Publisher<String> publisher = connected(OneLayer.publisher(ecal, "loan", layer), 1);
        try (Loan loan = publisher.loan(10_000)) {
            MemorySegment kept = loan.buffer();
            ecal.close();
            kept.fill((byte) 1);
            assertThat(loan.publish()).isEqualTo(SendResult.CLOSED);
            if (layer == Layer.RING || layer == Layer.SHM) {
                assertThatIllegalStateException().isThrownBy(() -> kept.fill((byte) 2));
            }
        }
    }

    @Test
    void aSecondCloseAlsoEndsEveryCallback() {
        Semaphore blocked = new Semaphore(0);
        Semaphore release = new Semaphore(0);
        List<Subscriber<String>> subscribers = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            subscribers.add(ecal.subscriber("blocked", Codec.string()).onMessage(_ -> {
                blocked.release();
                release.acquireUninterruptibly();
            }));
        }
        connected(ecal.publisher("blocked", Codec.string()), 8).send("wait");
        until(() -> blocked.availablePermits() == 8);
        Thread.startVirtualThread(ecal::close);
        until(() -> subscribers.stream().anyMatch(subscriber -> !subscriber.isOpen()));
        ecal.close();
        boolean anyOpen = subscribers.stream().anyMatch(Subscriber::isOpen);
        release.release(8);
        assertThat(anyOpen).isFalse();
    }

    /** Starts a node, exchanges a message with it, makes a call, and closes both nodes. Runs once at most. */
    private FutureTask<Boolean> everything(Layer layer) {
        return new FutureTask<>(() -> {
            try (ecal;
                    Ecal other = Ecal.initialize("inner", ecal.configuration());
                    Subscriber<String> subscriber =
                            OneLayer.subscriber(layer == Layer.IN_PROCESS ? ecal : other, "inner", layer);
                    Publisher<String> publisher = OneLayer.publisher(ecal, "inner", layer)) {
                connected(publisher, 1).send("inside");
                assertThat(next(subscriber).value()).isEqualTo("inside");
                ecal.time().every(Duration.ofDays(1), () -> {}).close();
                return client("inner", () -> {})
                        .call(Method.bytes("run"), new byte[0])
                        .isExecuted();
            }
        });
    }

    private Client client(String service, Runnable handler) {
        ecal.server(service).method(Method.bytes("run"), call -> {
            handler.run();
            return call.request();
        });
        Client client = ecal.client(service);
        assertThat(client.awaitServers(1, WAIT)).isTrue();
        return client;
    }

    private static PayloadWriter writer(LongSupplier size, Runnable whileWriting) {
        return new PayloadWriter() {
            @Override
            public long size() {
                return size.getAsLong();
            }

            @Override
            public boolean writeFull(MemorySegment buffer) {
                whileWriting.run();
                buffer.fill((byte) 'x');
                return true;
            }
        };
    }
}
