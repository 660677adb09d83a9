package ecal.tests.churn;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.api.Ecal;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NativeMessage;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Endpoints and whole nodes come and go beside a peer that stays. Every cycle delivers, and nothing piles up. */
class CyclesTest {
    static final boolean SOAK = Boolean.getBoolean("ecal.test.soak");
    private static final long SELF = ProcessHandle.current().pid();

    @AutoClose
    final Nodes nodes = new Nodes();

    private final Sandbox sandbox = nodes.sandbox().withRefresh(Duration.ofMillis(100));
    private int serial;

    @Test
    @Tag("shm")
    void aFewCyclesBesideJava() throws IOException {
        besideJava(5, Duration.ZERO);
    }

    @Test
    @Tag("soak")
    @Timeout(1200)
    @EnabledIfSystemProperty(named = "ecal.test.soak", matches = "true")
    void manyCyclesBesideJava() throws IOException {
        besideJava(500, Duration.ZERO);
    }

    @ParameterizedTest
    @CsvSource({"100, 100", "3, 4000"})
    @Tag("soak")
    @Timeout(1200)
    @EnabledIfSystemProperty(named = "ecal.test.soak", matches = "true")
    void pausedCyclesBesideJava(int count, int pauseMillis) throws IOException {
        besideJava(count, Duration.ofMillis(pauseMillis));
    }

    @Nested
    @NeedsWheel
    class BesideTheWheel {
        @Test
        void aFewCycles() throws IOException {
            besideTheWheel(1, Duration.ZERO);
        }

        @ParameterizedTest
        @CsvSource({"500, 0", "30, 100", "3, 4000"})
        @Tag("soak")
        @Timeout(1200)
        @EnabledIfSystemProperty(named = "ecal.test.soak", matches = "true")
        void manyCycles(int count, int pauseMillis) throws IOException {
            besideTheWheel(count, Duration.ofMillis(pauseMillis));
        }
    }

    private void besideJava(int count, Duration pause) throws IOException {
        try (Child resident = Jvm.testClass(Resident.class).in(sandbox).start()) {
            resident.awaitLine("ready"::equals);
            inNewNode(this::exchangeWithJava);
            Footprint before = Footprint.of(resident.pid());
            cycle(count, pause, this::exchangeWithJava);
            System.out.println("The peer went from " + before + " to " + before.awaitReturn(resident.pid()));
            assertThat(resident.lines()).containsExactly("ready");
        }
    }

    private void besideTheWheel(int count, Duration pause) throws IOException {
        try (NativePeer wheel = NativePeer.start(sandbox)) {
            List<Consumer<Ecal>> exchanges = new ArrayList<>();
            for (NativeOptions.Layer layer : NativeOptions.Layer.values()) {
                NativePublisher publisher =
                        wheel.publisher("from " + layer, NativeOptions.text().layers(layer));
                NativeSubscriber subscriber =
                        wheel.subscriber("to " + layer, NativeOptions.text().layers(layer));
                exchanges.add(ecal -> exchangeWithWheel(ecal, Layer.valueOf(layer.name()), publisher, subscriber));
            }
            Consumer<Ecal> all = ecal -> exchanges.forEach(exchange -> exchange.accept(ecal));
            inNewNode(all);
            cycle(count, pause, all);
        }
    }

    /** First whole nodes, then endpoints within one node. */
    private void cycle(int count, Duration pause, Consumer<Ecal> exchange) throws IOException {
        Footprint withoutNode = Footprint.of(SELF);
        repeat(count, pause, () -> inNewNode(exchange));
        withoutNode.awaitReturn(SELF);
        try (Ecal ecal = nodes.start("staying", _ -> sandbox.configuration())) {
            exchange.accept(ecal);
            Footprint withNode = Footprint.of(SELF);
            repeat(count, pause, () -> exchange.accept(ecal));
            withNode.awaitReturn(SELF);
        }
        System.out.println(count + " cycles of nodes and of endpoints, " + pause.toMillis() + " ms apart: from "
                + withoutNode + " to " + withoutNode.awaitReturn(SELF));
    }

    private static void repeat(int count, Duration pause, Runnable cycle) {
        for (int i = 0; i < count; i++) {
            cycle.run();
            // The pause is the input under test: it decides what the peer still remembers.
            LockSupport.parkNanos(pause.toNanos());
        }
    }

    private void inNewNode(Consumer<Ecal> exchange) {
        try (Ecal ecal = nodes.start("passing", _ -> sandbox.configuration())) {
            exchange.accept(ecal);
        }
    }

    private void exchangeWithJava(Ecal ecal) {
        String text = "cycle " + ++serial;
        for (Layer layer : OneLayer.BETWEEN_PROCESSES) {
            try (Subscriber<String> subscriber = OneLayer.subscriber(ecal, "from " + layer, layer);
                    Publisher<String> publisher = OneLayer.publisher(ecal, "to " + layer, layer)) {
                assertThat(connected(publisher, 1).send(text)).isEqualTo(SendResult.SENT);
                await(text + " over " + layer)
                        .pollInSameThread()
                        .pollInterval(Duration.ofMillis(1))
                        .atMost(Nodes.WAIT)
                        .until(() -> receives(subscriber, text));
            }
        }
    }

    /** Native eCAL does not say when it is ready, so both directions repeat their message. */
    private void exchangeWithWheel(Ecal ecal, Layer layer, NativePublisher from, NativeSubscriber to) {
        String text = "cycle " + ++serial;
        try (Subscriber<String> subscriber = OneLayer.subscriber(ecal, "from " + layer, layer);
                Publisher<String> publisher = OneLayer.publisher(ecal, "to " + layer, layer)) {
            until(() -> {
                from.sendText(text);
                return receives(subscriber, text);
            });
            until(() -> {
                publisher.send(text);
                Optional<NativeMessage> message = to.poll(Duration.ofMillis(20));
                while (message.isPresent() && !message.get().text().equals(text)) {
                    message = to.poll(Duration.ZERO);
                }
                return message.isPresent();
            });
        }
    }

    private static boolean receives(Subscriber<String> subscriber, String text) {
        List<String> received = new ArrayList<>();
        boolean more = subscriber.poll(Duration.ofMillis(10), sample -> received.add(sample.value()));
        while (more) {
            more = subscriber.poll(Duration.ZERO, sample -> received.add(sample.value()));
        }
        return received.contains(text);
    }
}
