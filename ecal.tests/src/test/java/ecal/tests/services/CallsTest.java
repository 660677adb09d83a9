package ecal.tests.services;

import static ecal.api.service.ServiceEvent.Kind.CONNECTED;
import static ecal.api.service.ServiceEvent.Kind.DISCONNECTED;
import static ecal.api.service.ServiceEvent.Kind.TIMED_OUT;
import static ecal.tests.harness.Nodes.WAIT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.EcalException;
import ecal.api.service.CallState;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Response;
import ecal.api.service.Server;
import ecal.api.service.ServerInstance;
import ecal.api.service.ServiceEvent;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Java at both ends, inside one node and over TCP. */
@ParameterizedClass(name = "in one node: {0}")
@ValueSource(booleans = {true, false})
class CallsTest extends ServiceFixture {
    @Parameter
    boolean oneNode;

    private Ecal serving;
    private Ecal calling;
    private Server server;

    @BeforeEach
    void start() {
        serving = nodes.start("serving");
        calling = oneNode ? serving : nodes.start("calling");
        server = server(serving);
    }

    @Test
    void everyFormOfCallReachesItsServers() {
        Server second = serving.server(service).method(ECHO, call -> call.request() + "!");
        Client client = connected(calling.client(service), 2);
        ServerInstance first = client.servers().stream()
                .filter(one -> one.id().equals(server.id()))
                .findAny()
                .orElseThrow();

        assertThat(first.call(ECHO, "a"))
                .extracting(Response::state, Response::value, Response::returnValue, Response::error, Response::method)
                .containsExactly(CallState.EXECUTED, "a", 7, "", "echo");
        assertThat(first.callAsync(ECHO, "").join().value()).isEmpty();
        assertThat(client.callAll(ECHO, "b"))
                .extracting(Response::server)
                .containsExactlyInAnyOrder(server.id(), second.id());
        assertThat(client.callAllAsync(ECHO, "c").join())
                .extracting(Response::value)
                .containsExactlyInAnyOrder("c", "c!");
        List<String> heard = new CopyOnWriteArrayList<>();
        assertThat(client.callAllAsync(ECHO, "d", WAIT, response -> heard.add(response.value())))
                .isEqualTo(2);
        first.callAsync(ECHO, "e", WAIT, response -> heard.add(response.value()));
        Nodes.until(() -> heard.size() == 3);
        assertThat(heard).containsExactlyInAnyOrder("d", "d!", "e");
    }

    @Test
    void aLargePayloadArrivesWhole() {
        byte[] payload = Pattern.of(LARGE, 1);
        assertThat(Pattern.crc32(client().call(RAW_ECHO, payload).value())).isEqualTo(Pattern.crc32(payload));
    }

    @Test
    void failuresSayWhyAndLeaveTheClientUsable() {
        server.method(text("broken"), _ -> {
            throw new IOException("no disk");
        });
        Client client = client();

        Response<String> broken = client.call(text("broken"), "");
        assertThat(broken.state()).isEqualTo(CallState.FAILED);
        assertThatThrownBy(broken::value).isInstanceOf(EcalException.class).hasMessageContaining("no disk");
        assertThat(nodes.nextProblem()).hasRootCauseMessage("no disk");
        assertThat(client.call(Method.bytes("hold"), new byte[] {-1}).error()).contains("decode the request", "UTF-8");
        assertThat(client.call(Method.of("echo", Codec.bytes(), Codec.string()), new byte[] {-1})
                        .error())
                .contains("decode the response");
        assertThat(server.removeMethod("broken")).isTrue();
        assertThat(client.call(text("broken"), "").error()).contains("has no method named 'broken'");
        assertThatThrownBy(() -> client.call(text(""), "")).isInstanceOf(IllegalArgumentException.class);
        assertThat(calling.client("nobody's").call(ECHO, "").error()).contains("No server", "awaitServers");
        assertThat(client.call(ECHO, "fine").value()).isEqualTo("fine");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aLateResponseIsNotTakenForTheNext(int parallel) {
        Client client =
                connected(calling.client(service, o -> o.parallelCalls(parallel).callTimeout(SHORT)), 1);
        List<ServiceEvent.Kind> events = eventsOf(client);

        assertThat(client.call(HOLD, "").state()).isEqualTo(CallState.TIMED_OUT);
        CompletableFuture<Response<String>> next = client.callAsync(ECHO, "next", WAIT);
        release.countDown();

        assertThat(next.join().value()).isEqualTo("next");
        assertThat(client.call(ECHO, "last", WAIT).value()).isEqualTo("last");
        Nodes.until(() -> events.equals(List.of(CONNECTED, TIMED_OUT)));
    }

    @Test
    void aSlowHandlerOrContinuationDisturbsNobody() throws InterruptedException {
        Client client = client();
        CompletableFuture<Response<String>> slow = client.callAsync(HOLD, "", WAIT);
        held.await();
        CompletableFuture<Void> continuing = new CompletableFuture<>();
        client.callAsync(ECHO, "", WAIT, _ -> {
            continuing.complete(null);
            slow.join();
        });
        continuing.join();

        assertThat(client().callAsync(ECHO, "other").join().value()).isEqualTo("other");
        assertThat(client.call(ECHO, "same").value()).isEqualTo("same");
        assertThat(server.clientCount()).isEqualTo(2);
        assertThat(slow).isNotDone();
        release.countDown();
        assertThat(slow.join().value()).isEqualTo("late");
    }

    @Test
    void aHundredNestedCallsThroughOneClientFinish() {
        Client client = client();
        CountDownLatch together = new CountDownLatch(100);
        server.method(text("outer"), call -> {
            together.countDown();
            together.await();
            return client.call(ECHO, call.request(), WAIT).value();
        });

        List<CompletableFuture<Response<String>>> calls = IntStream.range(0, 100)
                .mapToObj(i -> client.callAsync(text("outer"), "n" + i, WAIT))
                .toList();

        for (int i = 0; i < 100; i++) {
            assertThat(calls.get(i).join().value()).isEqualTo("n" + i);
        }
    }

    @Test
    void waitingCallsAreBoundedAndKeepTheirOrder() {
        List<String> order = new CopyOnWriteArrayList<>();
        server.method(text("note"), call -> String.valueOf(order.add(call.request())));
        Client client =
                connected(calling.client(service, o -> o.parallelCalls(1).queuedCalls(3)), 1);
        client.callAsync(HOLD, "");
        assertThat(client.callAsync(text("note"), "expired", SHORT).join().state())
                .isEqualTo(CallState.TIMED_OUT);
        List.of("a", "b").forEach(note -> client.callAsync(text("note"), note));
        CompletableFuture<Response<String>> last = client.callAsync(text("note"), "c");

        assertThat(client.call(text("note"), "refused").error()).contains("java.client.queued_calls");
        release.countDown();
        assertThat(last.join().isExecuted()).isTrue();
        assertThat(order).containsExactly("a", "b", "c");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anInterruptEndsTheWaitAndStaysSet(boolean virtual) throws InterruptedException {
        Client client = connected(calling.client(service, o -> o.parallelCalls(1)), 1);
        CompletableFuture<String> seen = new CompletableFuture<>();
        Thread caller = (virtual ? Thread.ofVirtual() : Thread.ofPlatform())
                .start(() -> seen.complete(client.call(HOLD, "", WAIT).error() + ": " + Thread.interrupted()));
        held.await();
        caller.interrupt();

        assertThat(seen.join()).endsWith("interrupted: true");
        release.countDown();
        assertThat(client.call(ECHO, "after").value()).isEqualTo("after");
    }

    @Test
    void closingTheClientFailsItsOpenCalls() throws InterruptedException {
        Client client = connected(calling.client(service, o -> o.parallelCalls(1)), 1);
        List<ServiceEvent.Kind> events = eventsOf(server);
        List<CompletableFuture<Response<String>>> open =
                List.of(client.callAsync(HOLD, ""), client.callAsync(HOLD, ""));
        held.await();
        Runnable close = oneNode ? client::close : calling::close;
        close.run();

        open.forEach(call -> assertThat(call.join().error()).contains("is closed"));
        assertThat(client.callAsync(ECHO, "").join().error()).contains("is closed");
        release.countDown();
        Nodes.until(() -> events.equals(List.of(CONNECTED, DISCONNECTED)));
    }

    @Test
    void aMethodCanStopItsServerAndAnotherTakesOver() {
        Client client = client();
        List<ServiceEvent.Kind> events = eventsOf(client);
        ServerInstance first = client.servers().getFirst();
        server.method(text("stop"), _ -> {
            server.close();
            return "bye";
        });

        assertThat(client.call(text("stop"), "").value()).isEqualTo("bye");
        Nodes.until(() -> !first.isConnected());
        assertThat(first.call(ECHO, "").state()).isEqualTo(CallState.FAILED);

        Server successor = serving.server(service);
        CompletableFuture<Response<String>> early = connected(client, 1).callAsync(ECHO, "");
        successor.method(ECHO, _ -> "added in time");
        assertThat(early.join().value()).isEqualTo("added in time");
        Nodes.until(() -> events.equals(List.of(CONNECTED, DISCONNECTED, CONNECTED)));
    }

    private Client client() {
        return connected(calling.client(service), 1);
    }
}
