package ecal.api.core;

import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * What has passed a publisher, subscriber, client or server, and how well it keeps up. Counts start at its creation. For a
 * client or server, a message is a call. Immutable.
 *
 * {@snippet :
 * Subscriber<String> subscriber = ecal.subscriber("hello", Codec.string());
 * Stats stats = subscriber.stats();
 * System.out.println(stats.backlog() + " messages wait, the oldest for " + stats.backlogAge());
 * stats.callbackTime().ifPresent(time -> System.out.println("A callback takes " + time.median()));
 * }
 *
 * @param messages how many were sent or delivered
 * @param bytes their payloads, or those of the requests
 * @param results how many sends or calls have ended in each way, by the name of the {@code SendResult} or {@code CallState};
 *     sorted, and without the ways in which none has
 * @param drops how many messages a subscriber has lost, or a publisher's subscribers have told it of
 * @param backlog how many messages wait for a subscriber, or for a publisher's slowest; or how many calls have no answer yet
 * @param backlogAge for how long the oldest of them has waited
 * @param latency lately, from a message's send time to its delivery, or from the start of a call to its answer; between hosts,
 *     a message's includes the offset of their clocks
 * @param callbackTime lately, how long the program took for a message, or a server's handler for a call
 */
public record Stats(
        long messages,
        long bytes,
        Map<String, Long> results,
        long drops,
        long backlog,
        Duration backlogAge,
        Optional<Percentiles> latency,
        Optional<Percentiles> callbackTime) {
    private static final Duration LAG = Duration.ofSeconds(1);

    /**
     * The times that were measured in the last ten seconds. About twenty messages a second are, at random. Immutable.
     *
     * @param median half of them were no longer
     * @param p90 nine in ten were no longer
     * @param p99 99 in 100 were no longer
     * @param max the longest
     */
    public record Percentiles(Duration median, Duration p90, Duration p99, Duration max) {}

    /** Copies the results. */
    public Stats {
        Map<String, Long> sorted = new TreeMap<>(results);
        sorted.values().removeIf(count -> count <= 0);
        results = Collections.unmodifiableMap(sorted);
    }

    /**
     * {@return how many sends or calls have ended in one way}
     *
     * @param result a {@code SendResult} or a {@code CallState}
     */
    public long count(Enum<?> result) {
        return results.getOrDefault(result.name(), 0L);
    }

    /** {@return whether the backlog is more than a second old} */
    public boolean isLagging() {
        return backlogAge.compareTo(LAG) > 0;
    }
}
