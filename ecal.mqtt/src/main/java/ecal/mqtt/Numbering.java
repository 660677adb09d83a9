package ecal.mqtt;

import java.util.LinkedHashMap;
import java.util.SequencedMap;

/** Finds the gaps and repeats in the numbers of one topic, for each bridge that sends it. Not thread-safe. */
final class Numbering {
    /** What {@link #message} returns for a number that was seen, or was counted as lost. */
    static final long REPEAT = -1;

    private static final int MAX_BRIDGES = 16;
    /** No outage is that long, and a sum of larger gaps could overflow. */
    private static final long MAX_GAP = 1L << 40;

    private final SequencedMap<String, Long> last = new LinkedHashMap<>(4, 0.75f, true);

    boolean knows(String bridge) {
        return last.containsKey(bridge);
    }

    /** Returns how many were lost before this one. What was sent before we first heard of a bridge is no loss. */
    long message(String bridge, long number) {
        Long known = last.get(bridge);
        if (known != null && number <= known) {
            return REPEAT;
        }
        return Math.max(0, count(bridge, number) - 1);
    }

    /** Hears that all up to a number have been sent, and returns how many of them are missing. */
    long count(String bridge, long number) {
        long known = last.getOrDefault(bridge, number);
        last.put(bridge, Math.max(known, number));
        if (last.size() > MAX_BRIDGES) {
            last.pollFirstEntry();
        }
        return Math.clamp(number - known, 0, MAX_GAP);
    }
}
