package ecal.tests.projects;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.core.LogLevel;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Response;
import ecal.api.service.Server;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IsolatedTest {
    private static final Method<String, String> NAME = Method.of("name", Codec.string(), Codec.string());
    private static final int SYSTEMS = 50;

    @AutoClose
    final Nodes nodes = new Nodes();

    /** They have the real node's ports and names, so that a leak would reach it. */
    @Test
    void fiftySystemsHearOnlyThemselves() throws Exception {
        Ecal real = nodes.start("real");
        List<Object> leaks = new CopyOnWriteArrayList<>();
        real.subscriber("t", Codec.string()).onMessage(sample -> leaks.add(sample.value()));
        real.log().onEntry(leaks::add);
        real.monitoring().onEvent(event -> {
            if (!event.entity().unitName().equals("real")) {
                leaks.add(event);
            }
        });
        real.publisher("t", Codec.string());
        real.server("s").method(NAME, _ -> "real");
        CyclicBarrier together = new CyclicBarrier(SYSTEMS);
        List<Callable<Void>> systems = IntStream.range(0, SYSTEMS)
                .<Callable<Void>>mapToObj(number -> () -> runSystem("system " + number, together))
                .toList();

        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            for (Future<Void> system : threads.invokeAll(systems)) {
                system.get();
            }
        }

        assertThat(leaks).isEmpty();
    }

    private Void runSystem(String name, CyclicBarrier together) throws Exception {
        Configuration system = nodes.sandbox()
                .configuration()
                .set(
                        "java.isolated_system",
                        Configuration.isolated().isolatedSystem().orElseThrow())
                .logging(o -> o.console(false));
        try (Ecal one = Ecal.initialize(name, system);
                Ecal other = Ecal.initialize(name, system)) {
            Subscriber<String> subscriber = other.subscriber("t", Codec.string());
            List<String> log = new CopyOnWriteArrayList<>();
            other.log().onEntry(entry -> log.add(entry.message()));
            Publisher<String> publisher =
                    connected(one.publisher("t", Codec.string(), o -> o.acknowledgeTimeout(Nodes.WAIT)), 1);
            one.server("s").method(NAME, _ -> name);
            Client client = other.client("s");
            assertThat(client.awaitServers(1, Nodes.WAIT)).isTrue();
            together.await(30, TimeUnit.SECONDS);

            assertThat(publisher.send(name)).isEqualTo(SendResult.SENT);
            one.log().write(LogLevel.INFO, name);
            assertThat(client.callAll(NAME, "")).extracting(Response::value).containsExactly(name);
            together.await(30, TimeUnit.SECONDS);

            List<String> heard = new ArrayList<>();
            subscriber.poll(Nodes.WAIT, SYSTEMS, sample -> heard.add(sample.value()));
            assertThat(heard).containsExactly(name);
            until(() -> log.equals(List.of(name))
                    && other.monitoring().snapshot().processes().size() == 2);
            assertThat(publisher.subscriberCount()).isOne();
            assertThat(subscriber.publisherCount()).isOne();
        }
        return null;
    }

    @Test
    void aLateSubscriberGetsTheHistoryAndThenEveryMessage() {
        Configuration system = Configuration.isolated();
        Publisher<String> publisher = nodes.start("one", _ -> system).publisher("t", Codec.string(), o -> o.history(2));
        Stream.of("a", "b", "c").forEach(publisher::send);

        Subscriber<String> late = nodes.start("other", _ -> system).subscriber("t", Codec.string());
        connected(publisher, 1).send("d");

        assertThat(Stream.generate(() -> Nodes.next(late).value()).limit(3)).containsExactly("b", "c", "d");
        assertThat(late.dropCount()).isZero();
    }

    @Test
    void aNodeThatClosesLeavesTheOthers() {
        Configuration system = Configuration.isolated();
        Ecal stays = nodes.start("stays", _ -> system);
        Ecal leaves = nodes.start("leaves", _ -> system);
        leaves.subscriber("t", Codec.string());
        leaves.server("s").method(NAME, _ -> "x");
        Publisher<String> publisher = connected(stays.publisher("t", Codec.string()), 1);
        Client client = stays.client("s");
        assertThat(client.awaitServers(1, Nodes.WAIT)).isTrue();

        leaves.close();

        until(() -> publisher.send("x") == SendResult.NO_SUBSCRIBERS
                && client.servers().isEmpty());
        assertThat(stays.monitoring()
                        .requestShutdown((int) ProcessHandle.current().pid()))
                .isTrue();
        assertThat(stays.awaitShutdown(Nodes.WAIT)).isTrue();
    }

    @Test
    void theNextMessageAfterAwaitPublishersArrives() {
        Configuration system = Configuration.isolated();
        Ecal program = nodes.start("program", _ -> system);
        Ecal test = nodes.start("test", _ -> system);
        for (int round = 0; round < 30; round++) {
            Publisher<String> publisher = program.publisher("t" + round, Codec.string());
            assertThat(test.subscriber("t" + round, Codec.string()).awaitPublishers(1, Nodes.WAIT))
                    .isTrue();
            assertThat(publisher.send("x")).isEqualTo(SendResult.SENT);
        }
    }

    @Test
    void aClosingSubscriberAcknowledgesOnlyWhatItsCallbackGot() {
        Ecal node = nodes.start("one", _ -> Configuration.isolated());
        for (int round = 0; round < 100; round++) {
            AtomicInteger handled = new AtomicInteger();
            Subscriber<String> subscriber = node.subscriber("t" + round, Codec.string());
            subscriber.onMessage(_ -> {
                if (handled.incrementAndGet() == 5) {
                    Thread.startVirtualThread(subscriber::close);
                }
            });
            try (Publisher<String> publisher =
                    connected(node.publisher("t" + round, Codec.string(), o -> o.acknowledgeTimeout(Nodes.WAIT)), 1)) {
                int sent = 0;
                while (publisher.send("x") == SendResult.SENT) {
                    sent++;
                }
                assertThat(sent).isLessThanOrEqualTo(handled.get());
            }
        }
    }

    @Test
    void eachNodeKeepsToItsOwnSizeLimit() {
        Configuration system = Configuration.isolated();
        Ecal large = nodes.start("large", _ -> system);
        Ecal small = nodes.start("small", _ -> system.limits(o -> o.messageBytes(2000)));
        String text = "x".repeat(5000);
        Subscriber<String> subscriber = small.subscriber("t", Codec.string());
        small.server("small").method(NAME, _ -> "");
        large.server("large").method(NAME, _ -> text);
        Client toSmall = large.client("small");
        Client toLarge = small.client("large");
        assertThat(toSmall.awaitServers(1, Nodes.WAIT) && toLarge.awaitServers(1, Nodes.WAIT))
                .isTrue();

        connected(large.publisher("t", Codec.string()), 1).send(text);

        assertThat(nodes.nextProblem()).hasMessageContaining("5000 bytes, but java.limits.message_bytes is 2000");
        assertThat(subscriber.dropCount()).isOne();
        assertThat(toSmall.call(NAME, text).error()).contains("request has 5000 bytes");
        assertThat(toLarge.call(NAME, "").error()).contains("response has 5000 bytes");
    }

    @Test
    void aCallFailsWhenItsServerClosesOverIt() throws Exception {
        Configuration system = Configuration.isolated();
        CountDownLatch called = new CountDownLatch(1);
        Semaphore answer = new Semaphore(0);
        Server server = nodes.start("server", _ -> system).server("s").method(NAME, _ -> {
            called.countDown();
            answer.acquireUninterruptibly();
            return "late";
        });
        Client client = nodes.start("client", _ -> system).client("s");
        assertThat(client.awaitServers(1, Nodes.WAIT)).isTrue();
        CompletableFuture<Response<String>> call = client.callAsync(NAME, "", Nodes.WAIT);
        called.await();

        server.close();
        answer.release();

        assertThat(call.get().error()).contains("the server has gone");
    }

    @Test
    void opensNoSocketAndNoSharedMemoryAndReadsNoSettings(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("ecal.yaml"), "communication_mode: nonsense");
        try (Child child = Jvm.testClass(Alone.class)
                .environment("ECAL_DATA", folder.toString())
                .property("ecal.communication_mode", "nonsense")
                .start()) {
            child.awaitLine("answered"::equals);

            assertThat(child.openFiles()).noneMatch(file -> file.startsWith("socket:") || file.startsWith("/dev/shm"));
            assertThat(Path.of("/proc/" + child.pid() + "/maps")).content().doesNotContain("/dev/shm");
            assertThat(child.errorLines()).isEmpty();
        }
    }

    static final class Alone {
        public static void main(String[] args) {
            Configuration system = Configuration.isolated();
            Ecal one = Ecal.initialize("one", system);
            Ecal other = Ecal.initialize("other", system);
            one.server("s").method(NAME, _ -> "answered");
            one.subscriber("t", Codec.string());
            connected(other.publisher("t", Codec.string()), 1).send("x");
            other.log().write(LogLevel.INFO, "logged");
            Client client = other.client("s");
            client.awaitServers(1, Nodes.WAIT);
            System.out.println(client.call(NAME, "").value());
            one.awaitShutdown();
        }
    }
}
