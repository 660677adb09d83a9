package ecal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.stream.Collectors;

/** Finds the gaps and repeats in the numbers of one topic, for each bridge that sends it. Not thread-safe. */
final class Numbering {
    private static final int MAX_BRIDGES = 16;
    private static final int MAX_BOOKMARK_BYTES = 4096;
    /** No outage is that long, and a sum of larger gaps could overflow. */
    private static final long MAX_GAP = 1L << 40;

    /** {@code received} is the number of the latest message, and {@code counted} the highest that was heard of. */
    private record Place(long received, long counted) {}

    private final SequencedMap<String, Place> places = new LinkedHashMap<>(4, 0.75f, true);
    private boolean resumed;

    boolean knows(String bridge) {
        return places.containsKey(bridge);
    }

    /** Whether it goes on from an earlier run, which would have known any bridge that was sending. */
    boolean isResumed() {
        return resumed;
    }

    /** Counts the messages of an unknown bridge that come after a number. */
    void start(String bridge, long number) {
        places.putIfAbsent(bridge, new Place(number, number));
        if (places.size() > MAX_BRIDGES) {
            places.pollFirstEntry();
        }
    }

    boolean isRepeat(String bridge, long number) {
        return number <= place(bridge).received();
    }

    /** Returns how many were lost before a message that is no repeat, or -1 if a count has overtaken it, so that it was taken for lost. */
    long message(String bridge, long number) {
        long missing = count(bridge, number) - 1;
        places.put(bridge, new Place(number, place(bridge).counted()));
        return missing;
    }

    /** Hears that all up to a number have been sent, and returns how many more are missing. */
    long count(String bridge, long number) {
        Place place = place(bridge);
        places.put(bridge, new Place(place.received(), Math.max(place.counted(), number)));
        return Math.clamp(number - place.counted(), 0, MAX_GAP);
    }

    /** A line {@code BRIDGE NUMBER} for each bridge. */
    byte[] bookmark() {
        return places.entrySet().stream()
                .map(place ->
                        Escapes.word(place.getKey()) + " " + place.getValue().counted() + "\n")
                .sorted()
                .collect(Collectors.joining())
                .getBytes(UTF_8);
    }

    /** Goes on from the bookmark of an earlier run. Throws an {@link IllegalArgumentException} for anything else. */
    void resume(byte[] bookmark) {
        String text = bookmark.length > MAX_BOOKMARK_BYTES ? "" : new String(bookmark, UTF_8);
        if (text.isEmpty() || !text.lines().allMatch(line -> line.matches("[^ ]* \\d{1,18}( .*)?"))) {
            throw new IllegalArgumentException("it is not a bookmark");
        }
        resumed = true;
        text.lines()
                .map(line -> line.split(" ", -1))
                .forEach(words -> start(Escapes.undo(words[0]), Long.parseLong(words[1])));
    }

    private Place place(String bridge) {
        return places.getOrDefault(bridge, new Place(0, 0));
    }
}
