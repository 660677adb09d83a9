package ecal.record.model;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** Counts the messages that are missing between those of each publisher, by their clocks. Not thread-safe. */
public final class Holes {
    /** By topic and publisher. */
    private final Map<String, Map<String, Seen>> topics = new HashMap<>();

    private static final class Seen {
        long lowest = Long.MAX_VALUE;
        long highest;
        long count;
    }

    /** Looks at these topics only. */
    public Holes(Set<String> wanted) {
        wanted.forEach(topic -> topics.put(topic, new HashMap<>()));
    }

    public void take(Entry entry) {
        Map<String, Seen> publishers = topics.get(entry.track().topic());
        if (publishers != null) {
            Seen seen = publishers.computeIfAbsent(entry.track().publisherKey(), _ -> new Seen());
            seen.lowest = Math.min(seen.lowest, entry.clock());
            seen.highest = Math.max(seen.highest, entry.clock());
            seen.count++;
        }
    }

    public long of(String topic) {
        return topics.getOrDefault(topic, Map.of()).values().stream()
                .map(seen -> Math.max(0, seen.highest - seen.lowest + 1 - seen.count))
                .reduce(0L, Contents::sum);
    }
}
