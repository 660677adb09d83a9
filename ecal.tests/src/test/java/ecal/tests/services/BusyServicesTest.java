package ecal.tests.services;

import static ecal.tests.harness.Nodes.WAIT;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.service.CallState;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Response;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls that hang, crowd or are large cost the others nothing. */
class BusyServicesTest extends ServiceFixture {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aMethodThatHangsLeavesTheOthersTheirPlace(boolean oneNode) {
        Ecal serving = nodes.start("serving", c -> c.limits(o -> o.connections(1)));
        CountDownLatch together = new CountDownLatch(4);
        Method<String, String> meet = text("meet");
        server(serving).method(meet, _ -> {
            together.countDown();
            until(() -> together.getCount() == 0);
            return "met";
        });
        Client client = connected(
                (oneNode ? serving : nodes.start("calling"))
                        .client(service, o -> o.parallelCalls(4).queuedCalls(6)),
                1);
        List<CompletableFuture<Response<String>>> stuck =
                Stream.generate(() -> client.callAsync(HOLD, "")).limit(10).toList();

        assertThat(client.call(ECHO, "healthy").value()).isEqualTo("healthy");
        assertThat(Stream.generate(() -> client.callAsync(meet, "")).limit(10).toList())
                .allSatisfy(call -> assertThat(call.join().value()).isEqualTo("met"));

        release.countDown();
        assertThat(stuck).allSatisfy(call -> assertThat(call.join().value()).isEqualTo("late"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aHandlerSeesThatItsCallIsNoLongerWanted(boolean oneNode) {
        Ecal serving = nodes.start("serving");
        Method<String, String> patient = text("patient");
        AtomicInteger begun = new AtomicInteger();
        AtomicInteger ended = new AtomicInteger();
        serving.server(service).method(patient, call -> {
            begun.incrementAndGet();
            until(call::isCancelled);
            return "" + ended.incrementAndGet();
        });
        Client client =
                connected((oneNode ? serving : nodes.start("calling")).client(service, o -> o.parallelCalls(2)), 1);

        List<CompletableFuture<?>> calls = List.of(client.callAsync(patient, ""), client.callAllAsync(patient, ""));
        CompletableFuture<Response<String>> waiting = client.callAsync(patient, "");
        until(() -> begun.get() == 2);
        calls.forEach(call -> call.cancel(false));
        until(() -> ended.get() == 2 && begun.get() == 3);
        assertThat(client.call(patient, "", SHORT).state()).isEqualTo(CallState.TIMED_OUT);
        client.close();

        assertThat(waiting.join().state()).isEqualTo(CallState.FAILED);
        until(() -> ended.get() == begun.get());
    }

    @Test
    void aServerTakesItsClientsInTurn() {
        Semaphore turns = new Semaphore(0);
        List<String> order = new CopyOnWriteArrayList<>();
        Method<String, String> slow = text("slow");
        server(nodes.start("serving", c -> c.set("java.limits.running_calls", "1")))
                .method(slow, call -> {
                    order.add(call.request());
                    turns.acquire();
                    return "";
                });
        Ecal calling = nodes.start("calling");
        List<CompletableFuture<Response<String>>> calls = new ArrayList<>();
        for (String name : List.of("greedy", "modest")) {
            Client client = connected(calling.client(service), 1);
            IntStream.range(0, name.equals("greedy") ? 50 : 1).forEach(_ -> calls.add(client.callAsync(slow, name)));
            assertThat(client.call(ECHO, "behind them").isExecuted()).isTrue();
        }

        until(() -> {
            turns.release();
            return order.contains("modest");
        });

        assertThat(order.indexOf("modest")).isLessThan(10);
        turns.release(51);
        assertThat(calls).allMatch(call -> call.join().isExecuted());
    }

    @Test
    void overlappingCallsOfAllSizesEachGetTheirOwnResponse() {
        server(nodes.start("serving"));
        Client client = connected(nodes.start("calling").client(service), 1);
        Random random = new Random(27);
        List<byte[]> requests = Stream.generate(() -> new byte[random.nextInt(random.nextInt(40) == 0 ? 3 << 20 : 300)])
                .limit(600)
                .toList();
        requests.forEach(random::nextBytes);

        List<CompletableFuture<Response<byte[]>>> calls = requests.stream()
                .map(request -> client.callAsync(
                        RAW_ECHO, request, request.length % 5 == 0 ? Duration.ofNanos(request.length * 1000L) : WAIT))
                .toList();

        for (int i = 0; i < calls.size(); i++) {
            Response<byte[]> response = calls.get(i).join();
            if (requests.get(i).length % 5 != 0 || response.state() != CallState.TIMED_OUT) {
                assertThat(Arrays.equals(response.value(), requests.get(i)))
                        .as("call %d", i)
                        .isTrue();
            }
        }
    }

    @Test
    void continuationsThatBlockHoldNoOtherCallUp() {
        server(nodes.start("serving"));
        Client client = connected(nodes.start("calling").client(service), 1);
        CountDownLatch entered = new CountDownLatch(30);

        IntStream.range(0, 30)
                .forEach(_ -> client.callAsync(ECHO, "", WAIT, _ -> {
                    entered.countDown();
                    until(() -> release.getCount() == 0);
                }));

        until(() -> entered.getCount() == 0);
        assertThat(client.call(ECHO, "next").value()).isEqualTo("next");
    }

    @Test
    void callsBeyondTheMemoryBudgetFailAtOnceAndGiveItBack() {
        server(nodes.start("serving"));
        Client client = connected(nodes.start("calling").client(service, o -> o.parallelCalls(1)), 1);
        List<CompletableFuture<?>> calls = new ArrayList<>(List.of(client.callAsync(HOLD, "")));
        byte[] large = new byte[LARGE];

        CompletableFuture<Response<byte[]>> last = client.callAsync(RAW_ECHO, large);
        for (; !last.isDone(); last = client.callAsync(RAW_ECHO, large)) {
            calls.add(last);
        }

        assertThat(last.join().error()).contains("used up its memory");
        assertThat((long) calls.size() * LARGE).isLessThan(Runtime.getRuntime().maxMemory() / 2);
        calls.reversed().forEach(call -> call.cancel(false));
        release.countDown();
        until(() -> client.callAsync(RAW_ECHO, large).join().isExecuted());
    }
}
