package ecal.tests.dispatch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.config.PublisherOptions;
import ecal.api.core.Glob;
import ecal.api.core.Layer;
import ecal.api.dispatch.Dispatcher;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.api.service.CallState;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Server;
import ecal.api.time.SimulatedClock;
import ecal.tests.harness.Nodes;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("shm")
class DispatcherTest {
    private static final Method<String, String> ASK = Method.of("ask", Codec.string(), Codec.string());

    @AutoClose
    private final Nodes nodes = new Nodes();

    private final Ecal sender = nodes.start("sender");
    private final Ecal node = nodes.start("node");
    private final List<String> heard = new CopyOnWriteArrayList<>();

    private Subscriber<String> subscriber(String topic, Layer layer) {
        return node.subscriber(
                topic,
                Codec.string(),
                options -> options.layer(Layer.TCP, true).layer(Layer.RING, layer == Layer.RING));
    }

    private Publisher<String> publisher(String topic, Layer layer, UnaryOperator<PublisherOptions> change) {
        List<Layer> priority = List.of(layer == Layer.UDP || layer == Layer.TCP ? layer : Layer.SHM);
        return Nodes.connected(
                (layer == Layer.IN_PROCESS ? node : sender)
                        .publisher(topic, Codec.string(), options -> change.apply(options.localPriority(priority))),
                1);
    }

    @ParameterizedTest
    @EnumSource
    void topicsTimersMethodsAndTasksShareOneThread(Layer layer) {
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        Consumer<String> note = text -> {
            threads.add(Thread.currentThread());
            heard.add(text);
        };
        Subscriber<String> early = subscriber("a", layer);
        Publisher<String> a = publisher("a", layer, UnaryOperator.identity());
        a.send("waiting");
        Dispatcher dispatcher = node.dispatcher()
                .on(early, sample -> note.accept(sample.value() + " on " + sample.layer()))
                .onEvent(early, event -> note.accept(event.kind().name()))
                .on(subscriber("b", layer), sample -> note.accept(sample.value()))
                .on(node.server("s"), ASK, call -> {
                    note.accept(call.request());
                    return "answer";
                })
                .every(Duration.ofHours(1), () -> note.accept("tick"));
        dispatcher.execute(() -> note.accept("task"));
        Publisher<String> b = publisher("b", layer, UnaryOperator.identity());
        Client client = sender.client("s");
        assertThat(client.awaitServers(1, Nodes.WAIT)).isTrue();
        assertThat(client.call(ASK, "call").value()).isEqualTo("answer");
        for (int i = 0; i < 20; i++) {
            String text = "" + i;
            Nodes.until(() -> heard.contains("waiting on " + layer));
            a.send(text);
            b.send(text);
            Nodes.until(() -> heard.contains(text) && heard.contains(text + " on " + layer));
        }

        assertThat(heard).contains("CONNECTED", "call", "tick", "task").hasSize(45);
        assertThat(threads).singleElement().extracting(Thread::getName).isEqualTo("ecal-dispatcher");
    }

    @ParameterizedTest
    @EnumSource(names = "UDP", mode = EnumSource.Mode.EXCLUDE)
    void anAcknowledgementMeansThatTheCallbackHasRun(Layer layer) {
        Dispatcher dispatcher = node.dispatcher().on(subscriber("t", layer), sample -> heard.add(sample.value()));
        Publisher<String> publisher = publisher(
                "t", layer, options -> options.acknowledgeTimeout(Nodes.WAIT).zeroCopy(true));
        for (int i = 1; i <= 20; i++) {
            if (i % 2 == 0) {
                dispatcher.execute(() -> LockSupport.parkNanos(2_000_000));
            }
            assertThat(publisher.send("m")).isEqualTo(SendResult.SENT);
            assertThat(heard).hasSize(i);
        }
    }

    @Test
    void aQuickTopicKeepsUpBesideOneThatIsNeverDone() {
        AtomicInteger slow = new AtomicInteger();
        AtomicInteger quick = new AtomicInteger();
        Dispatcher dispatcher = node.dispatcherOnCaller()
                .on(subscriber("slow", Layer.RING), _ -> {
                    slow.incrementAndGet();
                    LockSupport.parkNanos(2_000_000);
                })
                .on(subscriber("quick", Layer.RING), _ -> quick.incrementAndGet());
        for (String topic : List.of("slow", "quick")) {
            Publisher<String> publisher = publisher(topic, Layer.RING, UnaryOperator.identity());
            IntStream.range(0, 2000).forEach(_ -> publisher.send("m"));
        }
        while (quick.get() < 2000) {
            assertThat(dispatcher.poll(Nodes.WAIT)).isTrue();
        }

        assertThat(slow.get()).isBetween(1, 1000);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theCallersThreadRunsItUntilACallbackClosesIt(boolean virtual) throws InterruptedException {
        Subscriber<String> subscriber = subscriber("t", Layer.RING);
        Dispatcher dispatcher = node.dispatcherOnCaller();
        dispatcher.on(subscriber, sample -> {
            heard.add(sample.value() + Thread.currentThread().getName());
            if (sample.value().equals("bad")) {
                throw new IllegalStateException("bad");
            }
            dispatcher.close();
        });
        Publisher<String> publisher = publisher("t", Layer.RING, UnaryOperator.identity());
        Thread caller =
                (virtual ? Thread.ofVirtual() : Thread.ofPlatform()).name("!").start(dispatcher::run);
        List.of("bad", "last", "later").forEach(publisher::send);

        assertThat(caller.join(Nodes.WAIT)).isTrue();
        assertThat(heard).containsExactly("bad!", "last!");
        assertThat(nodes.nextProblem()).hasRootCauseMessage("bad");
        assertThat(Nodes.next(subscriber).value()).isEqualTo("later");
        assertThatThrownBy(() -> dispatcher.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
        assertThatThrownBy(node.dispatcher()::run).hasMessageContaining("dispatcherOnCaller");
    }

    @Test
    void aCallThatIsGivenUpOrMeetsAClosedDispatcherNeverReachesItsHandler() {
        Dispatcher dispatcher =
                node.dispatcherOnCaller().on(node.server("s"), ASK, call -> "" + heard.add(call.request()));
        Client client = node.client("s");
        assertThat(client.awaitServers(1, Nodes.WAIT)).isTrue();

        assertThat(client.call(ASK, "late", Duration.ofMillis(50)).state()).isEqualTo(CallState.TIMED_OUT);
        dispatcher.poll(Duration.ZERO);
        dispatcher.close();

        assertThat(client.call(ASK, "closed").error()).contains("dispatcher is closed");
        assertThat(heard).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aDeadlineTellsOfSilenceAndOfItsEnd(Layer layer) {
        SimulatedClock clock = node.time().newClock(Instant.EPOCH);
        node.time().setClock(clock);
        Subscriber<String> subscriber = node.subscriber(
                "t",
                Codec.string(),
                options -> options.layer(Layer.TCP, true)
                        .layer(Layer.RING, layer == Layer.RING)
                        .deadline(Duration.ofSeconds(1)));
        node.dispatcher()
                .on(subscriber, sample -> heard.add(sample.value()))
                .onEvent(subscriber, event -> heard.add(event.kind().name()));
        Publisher<String> publisher = publisher("t", layer, UnaryOperator.identity());
        Nodes.until(() -> heard.contains("CONNECTED"));
        for (int i = 1; i <= 5; i++) {
            int count = i + 1;
            clock.advanceTo(Instant.ofEpochMilli(900L * i));
            publisher.send("m");
            Nodes.until(() -> heard.size() >= count);
        }
        assertThat(heard).doesNotContain("SILENT");
        Nodes.until(() -> clock.advanceTo(clock.instant().plusSeconds(1)) && heard.contains("SILENT"));
        clock.advanceTo(clock.instant().plusSeconds(100));
        publisher.send("m");

        Nodes.until(() -> heard.contains("RESUMED"));
        assertThat(heard).containsOnlyOnce("SILENT", "RESUMED");
    }

    @Test
    void aNewPublisherGetsAWholeDeadlineOfItsOwn() {
        try (Ecal ecal = Ecal.initialize("test", Configuration.isolated().lockstep())) {
            SimulatedClock clock = ecal.time().newClock(Instant.EPOCH);
            ecal.subscriber("t", Codec.string(), options -> options.deadline(Duration.ofSeconds(10)))
                    .onEvent(event ->
                            heard.add(event.kind() + " " + ecal.time().now().getEpochSecond()));
            for (int end : new int[] {9, 20, 31}) {
                try (Publisher<String> _ = ecal.publisher("t", Codec.string())) {
                    clock.advanceTo(Instant.ofEpochSecond(end));
                }
            }
            assertThat(heard).filteredOn(event -> event.startsWith("SILENT")).containsExactly("SILENT 19", "SILENT 30");
        }
    }

    @Test
    void theThreadOfADispatcherMayAdvanceItsClockAndDrainsWhenItCloses() {
        SimulatedClock clock = node.time().newClock(Instant.EPOCH);
        node.time().setClock(clock);
        Subscriber<String> subscriber =
                node.subscriber("t", Codec.string(), options -> options.drainTimeout(Nodes.WAIT));
        Dispatcher dispatcher = node.dispatcherOnCaller()
                .every(Duration.ofSeconds(1), () -> heard.add("tick"))
                .on(subscriber, _ -> heard.add("m"));
        clock.advanceTo(Instant.ofEpochSecond(2));
        dispatcher.execute(() -> clock.advanceTo(Instant.ofEpochSecond(4)));
        dispatcher.poll(Duration.ZERO);
        assertThat(heard).hasSize(5);
        dispatcher.execute(() -> node.time().sleep(Duration.ofSeconds(1)));
        dispatcher.poll(Duration.ZERO);
        assertThat(nodes.nextProblem()).hasMessageContaining("Cannot sleep");

        Publisher<String> publisher = publisher("t", Layer.RING, UnaryOperator.identity());
        IntStream.range(0, 100).forEach(_ -> publisher.send("m"));
        node.close();
        assertThat(heard).hasSize(105);
    }

    @Test
    void aMethodMayCloseItsServerAndAnInterruptStaysWithItsCallback() {
        Server server = node.server("s");
        Dispatcher own = node.dispatcher().on(server, ASK, _ -> {
            server.close();
            return "" + node.ok();
        });
        Client client = sender.client("s");
        assertThat(client.awaitServers(1, Nodes.WAIT)).isTrue();

        own.execute(() -> {
            own.execute(Thread.currentThread()::interrupt);
            own.execute(() -> heard.add("" + node.ok()));
        });

        assertThat(client.call(ASK, "").value()).isEqualTo("true");
        Nodes.until(() -> heard.contains("true"));
    }

    @Test
    void aSecondInstanceNeedsOnlyASetting() {
        Ecal second = nodes.start(
                "second", settings -> settings.set("java.remap", "[imu := shared/imu, cam/*/raw=left/*, *=two/*]"));

        assertThat(Stream.of("imu", "cam/1/raw", "cam/raw", "__sim_time__")
                        .map(name -> second.publisher(name, Codec.string()).topic()))
                .containsExactly("shared/imu", "left/1", "two/cam/raw", "__sim_time__");
        assertThat(second.server("s").service())
                .isEqualTo(second.client("s").service())
                .isEqualTo("two/s");
        assertThat(second.subscriber("pose", Codec.string()).topic()).isEqualTo("two/pose");
        second.monitoring()
                .follow(
                        List.of(new Glob("left/*")),
                        topic -> second.subscriber(topic, Codec.string()).onMessage(_ -> {}));
        Nodes.until(() -> second.monitoring().snapshot().subscribers().stream()
                .anyMatch(end -> end.name().equals("left/1")));
        for (String wrong : List.of("a", "a=", "a*=b", "a=b=c", "**=**")) {
            assertThatThrownBy(() -> Configuration.defaults().set("java.remap", wrong))
                    .hasMessageContaining("FROM=TO");
        }
    }
}
