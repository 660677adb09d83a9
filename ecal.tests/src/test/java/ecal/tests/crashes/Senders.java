package ecal.tests.crashes;

import ecal.api.Ecal;
import ecal.api.pubsub.Publisher;
import java.time.Duration;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;

/** A sending thread for each route, until the node closes. */
final class Senders {
    private static final long LONGEST_PAUSE_NANOS = Duration.ofMillis(40).toNanos();

    private final Map<Route, Duration> longest = new ConcurrentHashMap<>();
    private final Map<Route, RuntimeException> failures = new ConcurrentHashMap<>();

    Senders(Ecal ecal, String prefix, long seed) {
        SplittableRandom seeds = new SplittableRandom(seed);
        for (Route route : Route.values()) {
            Publisher<byte[]> publisher = route.publisher(ecal, prefix);
            SplittableRandom random = seeds.split();
            Thread.ofPlatform().daemon().name("sender " + route).start(() -> send(route, publisher, random));
        }
    }

    /** The longest send so far on each route. */
    Map<Route, Duration> longest() {
        return new TreeMap<>(longest);
    }

    Map<Route, RuntimeException> failures() {
        return failures;
    }

    private void send(Route route, Publisher<byte[]> publisher, SplittableRandom random) {
        while (publisher.isOpen()) {
            byte[] payload = Stamped.next(random);
            long start = System.nanoTime();
            try {
                publisher.send(payload);
            } catch (RuntimeException e) {
                failures.putIfAbsent(route, e);
            }
            longest.merge(route, Duration.ofNanos(System.nanoTime() - start), (a, b) -> a.compareTo(b) > 0 ? a : b);
            LockSupport.parkNanos(random.nextLong(LONGEST_PAUSE_NANOS));
        }
    }
}
