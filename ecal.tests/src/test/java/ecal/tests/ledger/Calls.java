package ecal.tests.ledger;

import ecal.api.Ecal;
import ecal.api.service.Call;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Response;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;

/** A Java process's server, and its calls to those of the others: single ones, bursts, and some that hang. */
final class Calls {
    static final List<Role> ROLES = List.of(Role.STEADY, Role.NEIGHBOUR, Role.REMOTE);

    private static final Method<byte[], byte[]> ECHO = Method.bytes("echo");
    private static final Method<byte[], byte[]> HANG = Method.bytes("hang");
    private static final Duration DEADLINE = Duration.ofMillis(500);

    /** For each server, when the last round began in which every future completed and every echo was right. */
    private final Map<Role, Long> lastGoodRound = new ConcurrentHashMap<>();

    private volatile String wrong = "";

    private record Made(Method<byte[], byte[]> method, byte[] request, CompletableFuture<Response<byte[]>> future) {}

    Calls(Ecal ecal, Role own, long seed) {
        ecal.server(own.name()).method(ECHO, Call::request).method(HANG, call -> {
            while (!call.isCancelled()) {
                LockSupport.parkNanos(50_000_000);
            }
            return new byte[0];
        });
        for (Role other : ROLES.stream().filter(role -> role != own).toList()) {
            Client client = ecal.client(other.name());
            SplittableRandom random = new SplittableRandom(seed + other.ordinal());
            lastGoodRound.put(other, Long.MIN_VALUE);
            Thread.ofPlatform().daemon().start(() -> keepCalling(other, client, random));
        }
    }

    /** What stands in the way of saying that all has been well since a time. A future that stays open stops the rounds. */
    String obstacles(long since) {
        return wrong
                + String.join(
                        "",
                        lastGoodRound.entrySet().stream()
                                .filter(server -> server.getValue() < since)
                                .map(server -> "no good round of calls to " + server.getKey() + "; ")
                                .toList());
    }

    private void keepCalling(Role server, Client client, SplittableRandom random) {
        while (true) {
            try {
                long start = System.nanoTime();
                if (round(client, random)) {
                    lastGoodRound.put(server, start);
                }
            } catch (OutOfMemoryError _) {
                // The next round is made when the heap has room again.
            }
            LockSupport.parkNanos(100_000_000);
        }
    }

    private boolean round(Client client, SplittableRandom random) {
        List<Made> made = new ArrayList<>();
        for (int left = random.nextInt(20) == 0 ? 150 : 2; left > 0; left--) {
            Method<byte[], byte[]> method = random.nextInt(30) == 0 ? HANG : ECHO;
            byte[] request = new byte[random.nextInt(random.nextInt(50) == 0 ? 600_000 : 200)];
            random.nextBytes(request);
            made.add(new Made(
                    method,
                    request,
                    left == 1
                            ? CompletableFuture.completedFuture(client.call(method, request, DEADLINE))
                            : client.callAsync(method, request, DEADLINE)));
        }
        boolean good = true;
        for (Made call : made) {
            Response<byte[]> response = call.future().join();
            if (response.isExecuted() && (call.method() == HANG || !Arrays.equals(response.value(), call.request()))) {
                wrong = "a wrong result: " + response + "; ";
            }
            good &= response.isExecuted() || call.method() == HANG;
        }
        return good;
    }
}
