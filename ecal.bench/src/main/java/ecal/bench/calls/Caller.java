package ecal.bench.calls;

import ecal.api.Ecal;
import ecal.api.service.Client;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.LongAdder;

/** {@code Caller SERVICE} takes a number from each line, keeps so many calls in flight for a second, and answers with their rate. */
public final class Caller {
    private static final long SECOND = 1_000_000_000;
    private static final byte[] REQUEST = new byte[64];

    private Caller() {}

    public static void main(String[] args) throws InterruptedException {
        try (Ecal ecal = Ecal.initialize("caller")) {
            Client client = ecal.client(args[0]);
            IO.println(client.awaitServers(1, Duration.ofSeconds(20)) ? "ok" : "error no server connected");
            for (String line = IO.readln(); line != null; line = IO.readln()) {
                long start = System.nanoTime();
                long executed = call(client, Integer.parseInt(line), start + SECOND);
                IO.println("ok " + executed * SECOND / (System.nanoTime() - start));
            }
        }
    }

    /** One call at a time is made in the quickest way, which is to wait for it. */
    private static long call(Client client, int inFlight, long end) throws InterruptedException {
        Semaphore places = new Semaphore(inFlight);
        LongAdder executed = new LongAdder();
        while (System.nanoTime() - end < 0) {
            if (inFlight == 1) {
                executed.add(client.call(Echo.METHOD, REQUEST).isExecuted() ? 1 : 0);
            } else {
                places.acquire();
                var _ = client.callAsync(Echo.METHOD, REQUEST).thenAccept(response -> {
                    executed.add(response.isExecuted() ? 1 : 0);
                    places.release();
                });
            }
        }
        places.acquire(inFlight);
        return executed.sum();
    }
}
