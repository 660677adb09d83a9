package ecal.tools.monitor;

import ecal.api.Ecal;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The topics that someone looks at. Each request renews a lease, so a page that vanishes leaves no subscriber. */
final class Taps implements AutoCloseable {
    static final int MOST_TOPICS = 8;

    private record Lease(Tap tap, long renewedNanos) {}

    private final Ecal ecal;
    private final long leaseNanos;
    private final Map<String, Lease> leases = new HashMap<>();
    private final ScheduledExecutorService sweeper = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().name("ecal-monitor-leases").daemon().factory());

    @SuppressWarnings("FutureReturnValueIgnored") // The sweep ends with its executor.
    Taps(Ecal ecal, Duration lease) {
        this.ecal = ecal;
        leaseNanos = lease.toNanos();
        sweeper.scheduleWithFixedDelay(this::closeExpired, leaseNanos, leaseNanos / 4, TimeUnit.NANOSECONDS);
    }

    synchronized Optional<Tap.Message> latest(String topic) {
        Lease lease = leases.get(topic);
        if (lease == null && leases.size() == MOST_TOPICS) {
            throw new Refusal(429, "The monitor watches at most " + MOST_TOPICS + " topics at once. Close another.");
        }
        Tap tap = lease == null ? new Tap(ecal, topic) : lease.tap();
        leases.put(topic, new Lease(tap, System.nanoTime()));
        return tap.latest();
    }

    private synchronized void closeExpired() {
        long now = System.nanoTime();
        for (var each = leases.values().iterator(); each.hasNext(); ) {
            Lease lease = each.next();
            if (now - lease.renewedNanos() > leaseNanos) {
                each.remove();
                lease.tap().close();
            }
        }
    }

    @Override
    public synchronized void close() {
        sweeper.shutdown();
        leases.values().forEach(lease -> lease.tap().close());
        leases.clear();
    }
}
