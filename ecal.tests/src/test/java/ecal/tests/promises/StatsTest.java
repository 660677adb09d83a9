package ecal.tests.promises;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.core.Stats;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.api.service.CallState;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Response;
import ecal.api.service.Server;
import ecal.tests.harness.Nodes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What endpoints tell of themselves. */
class StatsTest extends OnOneLayer {
    private static final Method<String, String> ECHO = Method.of("echo", Codec.string(), Codec.string());

    @ParameterizedTest
    @EnumSource(Layer.class)
    void bothEndsCountMessagesBytesAndResults(Layer layer) {
        Publisher<byte[]> publisher = publisher(layer == Layer.UDP ? o -> o : RELIABLE);
        assertThat(publisher.send(new byte[3])).isEqualTo(SendResult.NO_SUBSCRIBERS);
        Subscriber<byte[]> subscriber = subscriber(layer).onMessage(_ -> work(Duration.ofMillis(2)));
        send(connected(publisher, 1), 1, 5, 16);

        until(() -> subscriber.stats().messages() == 5);
        Stats sent = publisher.stats();
        Stats got = subscriber.stats();
        assertThat(sent.results()).isEqualTo(Map.of("SENT", 5L, "NO_SUBSCRIBERS", 1L));
        assertThat(List.of(sent.messages(), sent.bytes(), got.bytes(), got.drops(), sent.count(SendResult.CLOSED)))
                .containsExactly(5L, 80L, 80L, 0L, 0L);
        assertThat(got.callbackTime().orElseThrow().median()).isBetween(Duration.ofMillis(2), WAIT);
        assertThat(got.latency().orElseThrow().median())
                .isBetween(Duration.ZERO, got.latency().orElseThrow().max());
    }

    /** The send times are false, so that the age cannot stem from them. */
    @Test
    void aStuckCallbackShowsItsBacklogEverywhereAndIsReportedOnce() {
        List<Subscriber<byte[]>> stuck = Stream.of(Layer.values())
                .map(layer -> subscriber(layer).onMessage(_ -> release.acquireUninterruptibly()))
                .toList();
        Subscriber<byte[]> unpolled = subscriber(Layer.RING);
        Subscriber<byte[]> latest = subscriber(Layer.RING, o -> o.latestOnly(true));
        Publisher<byte[]> publisher = connected(publisher(o -> o), 7);
        long start = System.nanoTime();
        for (int i = 0; i < 10; i++) {
            publisher.send(new byte[8], SendOptions.defaults().timeMicros(1));
        }

        List<String> reports =
                Stream.generate(() -> nodes.nextProblem().getMessage()).limit(6).toList();
        assertThat(reports)
                .filteredOn(
                        report -> report.matches(".*s behind, with a backlog of [19]: no callback has ended lately.*"))
                .hasSize(5);
        assertThat(reports).anyMatch(report -> report.contains("of 10: poll it more often, or set latestOnly"));
        for (Subscriber<byte[]> subscriber : stuck) {
            assertThat(subscriber.stats().backlogAge())
                    .isBetween(Duration.ofSeconds(3), Duration.ofNanos(System.nanoTime() - start));
        }
        assertThat(publisher.stats().isLagging()).isTrue();
        assertThat(latest.stats().backlog()).isZero();
        assertThat(sending.monitoring().snapshot().subscribers())
                .filteredOn(info -> !info.isLatestOnly())
                .hasSize(6)
                .allMatch(info -> info.stats().orElseThrow().isLagging());

        release.release(1000);
        expectAny(unpolled, 10);
        until(() -> publisher.stats().backlog() == 0
                && publisher.stats().backlogAge().isZero());
        assertThat(stuck).allMatch(subscriber -> subscriber.stats().backlogAge().isZero());
    }

    @Test
    void aSlowBatchIsCountedAsItGoes() {
        Subscriber<byte[]> subscriber = subscriber(Layer.RING, o -> o.waitStrategy(WaitStrategy.CALLER));
        send(connected(publisher(RELIABLE), 1), 1, 4, 8);
        List<Long> counted = new ArrayList<>();

        subscriber.poll(
                WAIT,
                4,
                _ -> counted.add(
                        subscriber.stats().messages() + subscriber.stats().bytes()));

        assertThat(counted).containsExactly(0L, 9L, 18L, 27L);
    }

    @Test
    void percentilesFollowAStreamThatTurnsSlow() {
        AtomicBoolean slow = new AtomicBoolean();
        Subscriber<byte[]> subscriber =
                subscriber(Layer.RING).onMessage(_ -> work(Duration.ofMillis(slow.get() ? 3 : 0)));
        Publisher<byte[]> publisher = connected(publisher(RELIABLE), 1);
        send(publisher, 1, 200_000, 8);
        until(() -> subscriber.stats().messages() == 200_000);

        slow.set(true);
        until(() -> {
            long next = publisher.stats().messages() + 1;
            send(publisher, next, next, 8);
            until(() -> subscriber.stats().messages() == next);
            return subscriber.stats().callbackTime().orElseThrow().p90().toMillis() >= 3;
        });
    }

    @Test
    void callsAreCountedByTheirEndsAtBothSides() throws Exception {
        Server server = receiving.server(topic).method(ECHO, call -> {
            if (call.request().equals("hang")) {
                release.acquireUninterruptibly();
            }
            work(Duration.ofMillis(2));
            return call.request();
        });
        Client client = sending.client(topic);
        assertThat(client.awaitServers(1, WAIT)).isTrue();
        client.call(ECHO, "one");
        client.callAsync(ECHO, "two").get();
        client.call(Method.of("absent", Codec.string(), Codec.string()), "x");
        CompletableFuture<Response<String>> hung = client.callAsync(ECHO, "hang", WAIT);

        until(() -> server.stats().backlog() == 1 && client.stats().backlogAge().isPositive());
        hung.cancel(false);
        until(() -> client.stats().backlog() == 0);
        assertThat(client.call(ECHO, "hang", Duration.ofMillis(200)).state()).isEqualTo(CallState.TIMED_OUT);
        assertThat(client.stats().results()).isEqualTo(Map.of("EXECUTED", 2L, "FAILED", 2L, "TIMED_OUT", 1L));
        assertThat(client.stats().bytes()).isEqualTo(15);
        assertThat(client.stats().latency().orElseThrow().max()).isGreaterThanOrEqualTo(Duration.ofMillis(199));

        client.close();
        until(() -> server.clientCount() == 0);
        release.release(2);
        until(() -> server.stats().backlog() == 0);
        assertThat(server.stats().count(CallState.TIMED_OUT)).isBetween(1L, 2L);
        assertThat(server.stats().callbackTime().orElseThrow().median()).isGreaterThanOrEqualTo(Duration.ofMillis(2));
        until(() -> sending.monitoring()
                        .snapshot()
                        .servers()
                        .getFirst()
                        .stats()
                        .orElseThrow()
                        .count(CallState.EXECUTED)
                == 2);
        assertThat(client.call(ECHO, "late").state()).isEqualTo(CallState.FAILED);
        assertThat(client.stats().messages()).isEqualTo(6);
    }

    private static void expectAny(Subscriber<byte[]> subscriber, int count) {
        for (int i = 0; i < count; i++) {
            Nodes.next(subscriber);
        }
    }

    private static void work(Duration time) {
        long end = System.nanoTime() + time.toNanos() + 1000;
        while (time.isPositive() && System.nanoTime() < end) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }
}
