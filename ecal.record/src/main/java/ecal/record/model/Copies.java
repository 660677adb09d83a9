package ecal.record.model;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** Recognises the second copy of a message that several recorders have heard, by its publisher and clock. Not thread-safe. */
final class Copies {
    /** Beyond so many holes, the earliest are forgotten, and a copy from there would pass. */
    private static final int MAX_RANGES = 200_000;

    /** For each track the clocks that its publisher was seen with, as ranges from the first to the last. */
    private final IdentityHashMap<Track, NavigableMap<Long, Long>> seen = new IdentityHashMap<>();

    private int ranges;

    /** Takes the tracks that may have copies. */
    Copies(Set<Track> shared) {
        Map<List<String>, NavigableMap<Long, Long>> byPublisher = new HashMap<>();
        shared.forEach(track -> seen.put(track, byPublisher.computeIfAbsent(source(track), _ -> new TreeMap<>())));
    }

    static List<String> source(Track track) {
        return List.of(track.topic(), track.publisherKey());
    }

    boolean isFirst(Entry entry) {
        NavigableMap<Long, Long> clocks = seen.isEmpty() ? null : seen.get(entry.track());
        long clock = entry.clock();
        if (clocks == null || clock <= 0) {
            return true;
        }
        Map.Entry<Long, Long> before = clocks.floorEntry(clock);
        if (before != null && before.getValue() >= clock) {
            return false;
        }
        ranges -= clocks.size();
        Long end = clocks.remove(clock + 1);
        clocks.put(
                before != null && before.getValue() == clock - 1 ? before.getKey() : clock, end == null ? clock : end);
        if (clocks.size() > 1 && ranges + clocks.size() > MAX_RANGES) {
            clocks.pollFirstEntry();
        }
        ranges += clocks.size();
        return true;
    }
}
