package ecal.tests.dispatch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.config.Overflow;
import ecal.api.config.Reliability;
import ecal.api.core.EcalException;
import ecal.api.core.Glob;
import ecal.api.dispatch.Dispatcher;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.time.SimulatedClock;
import ecal.record.PlayOptions;
import ecal.record.Player;
import ecal.record.Recording;
import ecal.record.RecordingWriter;
import ecal.record.Selection;
import ecal.record.WriteOptions;
import ecal.tests.harness.Nodes;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LockstepTest {
    private static final Method<String, String> ASK = Method.of("ask", Codec.string(), Codec.string());
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

    @TempDir
    private Path folder;

    private Path drive(int messages) {
        Path file = folder.resolve("drive.mcap");
        try (RecordingWriter writer = RecordingWriter.create(file, WriteOptions.defaults())) {
            IntStream.range(0, messages)
                    .forEach(i ->
                            writer.write(i % 3 == 0 ? "a" : "b", Codec.string(), START.plusMillis(7L * i), "" + i));
        }
        return file;
    }

    /** A diamond of plain callbacks, dispatchers, timers and calls, all of which write to one list without a lock. */
    private static List<String> replay(Path file) {
        List<String> trace = new ArrayList<>();
        Configuration system = Configuration.isolated().lockstep();
        try (Ecal left = Ecal.initialize("left", system);
                Ecal right = Ecal.initialize("right", system);
                Ecal sink = Ecal.initialize("sink", system);
                Recording recording = Recording.open(file)) {
            Function<String, Consumer<Sample<String>>> note = who ->
                    sample -> trace.add(who + sample.value() + "@" + sink.time().micros() % 1_000_000);
            Publisher<String> one =
                    left.publisher("one", Codec.string(), options -> options.acknowledgeTimeout(Nodes.WAIT));
            Publisher<String> two = right.publisher("two", Codec.string());
            Client client = left.client("s");
            left.subscriber("a", Codec.string()).onMessage(note.apply("left ").andThen(sample -> {
                one.send(client.call(ASK, sample.value()).value());
                client.callAsync(ASK, "async").thenAccept(response -> one.send(response.value()));
            }));
            right.dispatcher()
                    .on(
                            right.subscriber("a", Codec.string()),
                            note.apply("right ").andThen(sample -> two.send(sample.value())))
                    .on(right.subscriber("b", Codec.string()), note.apply("right "))
                    .on(right.server("s"), ASK, call -> call.request() + "!")
                    .every(Duration.ofMillis(10), () -> two.send("tick"));
            left.time().every(Duration.ofMillis(20), () -> one.send("tock"));
            sink.subscriber("one", Codec.string()).onMessage(note.apply("sink one "));
            sink.dispatcher().on(sink.subscriber("two", Codec.string()), note.apply("sink two "));
            Stream.of(left, right, sink).forEach(node -> node.onError(problem -> trace.add(problem.toString())));
            try (Player player = Player.open(sink, recording, Selection.all(), PlayOptions.defaults())) {
                player.play();
                assertThat(player.awaitEnd(Nodes.WAIT)).isTrue();
            }
        }
        return trace;
    }

    @Test
    void everyRunHasTheOrderOfCauses() {
        Path file = drive(60);
        List<String> first = replay(file);

        assertThat(first)
                .startsWith(
                        "sink two tick@0",
                        "sink one tock@0",
                        "left 0@0",
                        "right 0@0",
                        "sink one 0!@0",
                        "sink one async!@0",
                        "sink two 0@0",
                        "right 1@7000",
                        "sink two tick@10000")
                .hasSize(20 * 5 + 40 + 42 + 21);
        assertThat(IntStream.range(0, 30).parallel().mapToObj(_ -> replay(file)))
                .containsOnly(first);
    }

    /** What surrounds the messages: setting up, histories, followers, errors, drops, calls that lead back, and closing. */
    private static List<String> lifeCycle() {
        List<String> trace = new ArrayList<>();
        Configuration system = Configuration.isolated().lockstep();
        try (Ecal one = Ecal.initialize("one", system);
                Ecal two = Ecal.initialize("two", system);
                Ecal leaver = Ecal.initialize("leaver", system)) {
            Consumer<Sample<String>> note = sample -> trace.add(sample.value());
            for (int i = 0; i < 4; i++) {
                (i % 2 == 0 ? leaver : two)
                        .publisher("state", Codec.string(), options -> options.history(1))
                        .send("state " + i);
            }
            Publisher<String> status = two.publisher("status", Codec.string());
            Subscriber<String> state =
                    two.subscriber("state", Codec.string()).onMessage(sample -> status.send(sample.value()));
            state.onEvent(event -> trace.add(event.kind().name()));
            one.subscriber("status", Codec.string()).onMessage(note);
            one.subscriber("status", Codec.string(), options -> options.queue(1, Overflow.DROP_OLDEST))
                    .onEvent(event -> trace.add("dropped " + event.dropped()));
            one.onError(problem -> trace.add(problem.getCause().getMessage()));
            one.monitoring()
                    .follow(
                            List.of(new Glob("late/*")),
                            topic -> one.subscriber(topic, Codec.string()).onMessage(note));
            Client first = one.client("second");
            Client second = two.client("first");
            Dispatcher dispatcher = one.dispatcher().on(one.server("first"), ASK, _ -> "back");
            two.dispatcher().on(two.server("second"), ASK, _ -> {
                second.callAsync(ASK, "").thenAccept(response -> trace.add(response.value()));
                return "forth";
            });
            dispatcher.execute(() -> {
                two.publisher("late/1", Codec.string()).send("followed");
                first.callAsync(ASK, "").thenAcceptAsync(response -> trace.add(response.value()), dispatcher);
                leaver.close();
                throw new IllegalStateException("failed");
            });
            one.time().newClock(START).advanceTo(START);
        }
        return trace;
    }

    @Test
    void soHasAllThatSurroundsTheMessages() {
        List<String> first = lifeCycle();

        assertThat(first)
                .contains("state 0", "state 3", "followed", "forth", "back", "failed", "dropped 3", "DISCONNECTED");
        assertThat(IntStream.range(0, 40).parallel().mapToObj(_ -> lifeCycle())).containsOnly(first);
    }

    @Test
    void aBurstFromOneCallbackIsWholeAndMisuseIsNamed() {
        try (Ecal ecal = Ecal.initialize("test", Configuration.isolated().lockstep())) {
            List<EcalException> problems = new CopyOnWriteArrayList<>();
            ecal.onError(problems::add);
            AtomicInteger count = new AtomicInteger();
            SimulatedClock clock = ecal.time().newClock(START);
            Publisher<String> burst =
                    ecal.publisher("t", Codec.string(), options -> options.reliability(Reliability.RELIABLE));
            ecal.subscriber("t", Codec.string()).onMessage(_ -> count.incrementAndGet());
            ecal.time()
                    .every(Duration.ofHours(1), () -> IntStream.range(0, 10_000).forEach(_ -> burst.send("m")));
            ecal.time().every(Duration.ofHours(1), () -> ecal.time().sleep(Duration.ofSeconds(1)));
            ecal.time().every(Duration.ofHours(1), () -> clock.advanceTo(START));

            clock.advanceTo(START);

            assertThat(count).hasValue(10_000);
            Nodes.until(() -> problems.size() == 2);
            assertThat(problems.toString()).contains("Cannot sleep", "Cannot advance");
        }
        assertThatThrownBy(
                        () -> Ecal.initialize("real", Configuration.defaults().lockstep()))
                .hasMessageContaining("isolated");
    }
}
