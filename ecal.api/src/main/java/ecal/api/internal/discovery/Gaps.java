package ecal.api.internal.discovery;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** What the table of peers is known to lack. Guarded by the registry lock; times are on its clock. */
final class Gaps {
    /** A full table asks only every so many times, in case an entity that it lacks matches one of this node. */
    private static final int ASKS_WHEN_FULL = 5;

    private final int most;
    private final long patience;
    /** The entities that roll calls name and the table lacks, each with the time when that is forgotten. */
    private final Map<Long, Long> unknown = new HashMap<>();

    private final Set<Long> wanted = new LinkedHashSet<>();
    private long fullUntil = -1;

    /** {@code patience} covers a few rounds. */
    Gaps(int most, long patience) {
        this.most = most;
        this.patience = patience;
    }

    void noteUnknown(long number, long now) {
        if (unknown.size() < most) {
            unknown.put(number, now + patience);
        }
        if (now > fullUntil || ThreadLocalRandom.current().nextInt(ASKS_WHEN_FULL) == 0) {
            want(number);
        }
    }

    void want(long number) {
        if (wanted.size() < most) {
            wanted.add(number);
        }
    }

    void noteHeard(long number) {
        unknown.remove(number);
        wanted.remove(number);
    }

    void noteFull(long now) {
        fullUntil = now + ASKS_WHEN_FULL * patience;
    }

    void tidy(long now) {
        unknown.values().removeIf(until -> until < now);
    }

    boolean isEmpty(long now) {
        return now > fullUntil && unknown.isEmpty();
    }

    boolean hasWanted() {
        return !wanted.isEmpty();
    }

    List<Long> takeWanted() {
        List<Long> taken = new ArrayList<>(wanted);
        wanted.clear();
        return taken;
    }
}
