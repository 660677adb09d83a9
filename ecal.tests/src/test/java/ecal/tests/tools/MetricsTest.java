package ecal.tests.tools;

import static ecal.tests.harness.Nodes.connected;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.ProcessState;
import ecal.api.pubsub.Publisher;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.tests.harness.Child;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeServer;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.manual.Edition;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** {@code ecal metrics} as a process. */
class MetricsTest {
    private static final Method<byte[], byte[]> ECHO = Method.bytes("echo");

    @AutoClose
    private final Nodes nodes = new Nodes();

    @AutoClose
    private final Child server = Commands.start(Commands.jvm(nodes.sandbox()), "metrics --port 0");

    private record Scrape(List<String> lines) {
        /** Of the series that have this name and all these labels. */
        List<Double> values(String name, String... labels) {
            return lines.stream()
                    .filter(line -> line.startsWith("ecal_" + name + "{")
                            && Stream.of(labels).allMatch(line::contains))
                    .map(line -> Double.valueOf(line.substring(line.lastIndexOf(' '))))
                    .toList();
        }
    }

    @Test
    void javaNodesShowTheirStatsAndEachEndpointHasItsOwnSeries() {
        Ecal ecal = nodes.start("rover");
        ecal.setState(new ProcessState(ProcessState.Severity.WARNING, 1, "hot"));
        nodes.start("quiet");
        String odd = "a\"b\\c\nü";
        Publisher<String> busy = ecal.publisher(odd, Codec.string());
        ecal.publisher(odd, Codec.string());
        ecal.subscriber(odd, Codec.string());
        ecal.subscriber(odd, Codec.string()).onMessage(_ -> {});
        connected(busy, 2);
        Stream.of("one", "two").forEach(busy::send);
        ecal.server("mirror").method(ECHO, call -> call.request());
        call(ecal);

        eventually(scrape -> {
            assertThat(scrape.lines())
                    .contains("ecal_snapshot_complete 1.0")
                    .noneMatch(line -> line.contains("ecal metrics"));
            assertThat(scrape.values("publisher_messages_total", "topic=\"a\\\"b\\\\c\\nü\"", "unit=\"rover\""))
                    .containsExactlyInAnyOrder(2.0, 0.0);
            assertThat(scrape.values("publisher_bytes_total")).containsExactlyInAnyOrder(6.0, 0.0);
            assertThat(scrape.values("publisher_message_size_bytes")).containsExactly(3.0);
            assertThat(scrape.values("publisher_results_total", "\"sent\"")).containsExactlyInAnyOrder(2.0, 0.0);
            assertThat(scrape.values("subscriber_backlog")).containsExactlyInAnyOrder(2.0, 0.0);
            assertThat(scrape.values("subscriber_backlog_age_seconds"))
                    .hasSize(2)
                    .anyMatch(age -> age > 0.5 && age < 60);
            assertThat(scrape.values("subscriber_latency_seconds", "quantile=\"0.99\""))
                    .hasSize(1);
            assertThat(scrape.values("subscriber_callback_seconds")).hasSize(4);
            assertThat(scrape.values("server_calls_total", "method=\"echo\"")).containsExactly(1.0);
            assertThat(scrape.values("client_results_total", "\"executed\"")).containsExactly(1.0);
            assertThat(scrape.values("client_latency_seconds")).hasSize(4);
            assertThat(scrape.values("node_info", "\"java\"")).hasSize(2);
            assertThat(scrape.values("node_state", "\"rover\"", "\"warning\"")).containsExactly(1.0);
            assertThat(scrape.values("node_state", "\"rover\"")).containsExactlyInAnyOrder(1.0, 0.0, 0.0, 0.0);
            assertThat(scrape.values("node_state", "\"quiet\"")).isEmpty();
            assertThat(scrape.lines())
                    .filteredOn(line -> line.startsWith("# TYPE "))
                    .map(line -> line.split(" ")[2].replaceFirst("ecal_(publisher|subscriber|client|server)", ""))
                    .allSatisfy(name -> assertThat(
                                    Edition.CURRENT.page("monitoring.md").text())
                            .contains(name + "`"));
        });

        busy.close();
        eventually(
                scrape -> assertThat(scrape.values("publisher_messages_total")).containsExactly(0.0));
    }

    @Test
    @NeedsWheel
    void nativeNodesShowWhatTheyAnnounceAndNoMore() {
        try (NativePeer peer = NativePeer.start(nodes.sandbox(), "legacy");
                NativePublisher publisher = peer.publisher("words", NativeOptions.text());
                NativeSubscriber subscriber = peer.subscriber("words", NativeOptions.text());
                NativeServer _ = new NativeServer(peer, "mirror")) {
            peer.setState("FAILED", 1, "");
            publisher.awaitSubscribers(1);
            subscriber.awaitPublishers(1);
            publisher.sendText("hello");
            subscriber.next();
            call(nodes.start("rover"));

            eventually(scrape -> {
                assertThat(scrape.values("node_info", "\"legacy\"", "\"native\""))
                        .containsExactly(1.0);
                assertThat(scrape.values("node_state", "\"legacy\"", "\"failed\""))
                        .containsExactly(1.0);
                assertThat(scrape.values("publisher_messages_total")).containsExactly(1.0);
                assertThat(scrape.values("publisher_subscribers")).containsExactly(1.0);
                assertThat(scrape.values("subscriber_message_size_bytes")).containsExactly(5.0);
                assertThat(scrape.values("subscriber_drops_total")).containsExactly(0.0);
                assertThat(scrape.values("subscriber_latency_seconds_count")).containsExactly(1.0);
                assertThat(scrape.values("subscriber_latency_seconds_sum"))
                        .singleElement()
                        .matches(sum -> sum > 0 && sum < 20);
                assertThat(scrape.values("server_calls_total", "\"echo\"")).containsExactly(1.0);
                assertThat(scrape.lines())
                        .filteredOn(line -> line.contains("\"legacy\""))
                        .noneMatch(line -> line.matches(".*(backlog|bytes_total|results|quantile).*"));
            });
        }
    }

    @Test
    void mistakesAreNamed() {
        URI url = url();
        assertThatThrownBy(() -> get(url.resolve("/other"))).isInstanceOf(FileNotFoundException.class);
        assertThat(Commands.run(nodes.sandbox(), 1, "metrics --port " + url.getPort())
                        .errorLines())
                .anyMatch(line -> line.contains("cannot listen on 127.0.0.1 port " + url.getPort()));
        assertThat(Commands.run(nodes.sandbox(), 2, "metrics --port 65536").errorLines())
                .containsExactly("ecal: --port must be between 0 and 65535, not 65536");
    }

    private static void call(Ecal ecal) {
        Client client = ecal.client("mirror");
        assertThat(client.awaitServers(1, Nodes.WAIT)).isTrue();
        assertThat(client.call(ECHO, new byte[1], Nodes.WAIT).value()).isNotEmpty();
    }

    private URI url() {
        return URI.create(server.awaitLine(line -> line.startsWith("http://127.0.0.1:")));
    }

    private void eventually(Consumer<Scrape> check) {
        URI url = url();
        await().atMost(Nodes.WAIT).pollDelay(Duration.ZERO).untilAsserted(() -> check.accept(get(url)));
    }

    private static Scrape get(URI url) throws IOException {
        try (InputStream in = url.toURL().openStream()) {
            return new Scrape(new String(in.readAllBytes(), UTF_8).lines().toList());
        }
    }
}
