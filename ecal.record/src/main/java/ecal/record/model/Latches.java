package ecal.record.model;

import ecal.record.io.Budget;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The state of the latched topics: what each publisher with a history would give a late subscriber. Not thread-safe. */
public final class Latches {
    /** Each restart makes another publisher. */
    private static final int MAX_PUBLISHERS = 64;
    /** Also keeps the state within the channels of one MCAP file. */
    private static final int MAX_MESSAGES = 50_000;

    private static final long MAX_BYTES = Budget.SHARE / 2;

    /** By topic, and then by publisher from the least recently heard. */
    private final Map<String, SequencedMap<String, Deque<Entry>>> topics = new LinkedHashMap<>();

    private final Set<String> curtailed = new TreeSet<>();
    private int count;
    private long bytes;

    /** Keeps a copy of the entry if its topic is latched. */
    public void take(Entry entry) {
        Track track = entry.track();
        int depth = track.history();
        if (depth == 0) {
            return;
        }
        SequencedMap<String, Deque<Entry>> publishers =
                topics.computeIfAbsent(track.topic(), _ -> new LinkedHashMap<>(2, 1, true));
        Deque<Entry> last = publishers.computeIfAbsent(track.publisherKey(), _ -> new ArrayDeque<>(1));
        trim(last, depth - 1);
        last.add(entry.detached());
        count++;
        bytes += weight(entry);
        if (publishers.size() > MAX_PUBLISHERS) {
            trim(publishers.pollFirstEntry().getValue(), 0);
        }
        while (count > MAX_MESSAGES || bytes > MAX_BYTES) {
            Deque<Entry> heaviest = histories()
                    .filter(history -> !history.isEmpty())
                    .max(Comparator.comparingLong(history -> history.size() * weight(history.element())))
                    .orElseThrow();
            curtailed.add(heaviest.element().track().topic());
            trim(heaviest, heaviest.size() / 2);
        }
    }

    /** Whether earlier messages of a track would add nothing. */
    public boolean isFull(Track track) {
        SequencedMap<String, Deque<Entry>> publishers = topics.get(track.topic());
        return publishers != null
                && publishers.entrySet().stream()
                        .anyMatch(one -> one.getKey().equals(track.publisherKey())
                                && one.getValue().size() >= track.history());
    }

    /** In the order of their receive times. */
    public List<Entry> entries() {
        return histories()
                .flatMap(Collection::stream)
                .sorted(Comparator.comparingLong(Entry::receiveTime))
                .toList();
    }

    public List<String> warnings() {
        return curtailed.stream()
                .map(topic -> "The latched messages of '" + topic + "' are too many or too large to repeat them all")
                .toList();
    }

    private Stream<Deque<Entry>> histories() {
        return topics.values().stream().flatMap(publishers -> publishers.values().stream());
    }

    private void trim(Deque<Entry> history, int most) {
        while (history.size() > most) {
            count--;
            bytes -= weight(history.remove());
        }
    }

    private static long weight(Entry entry) {
        return (long) Contents.OBJECT_BYTES + entry.size();
    }
}
