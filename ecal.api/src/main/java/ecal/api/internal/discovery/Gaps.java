package ecal.api.internal.discovery;

import ecal.api.internal.registration.Headline;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/**
 * What the table of peers is known to lack, and what of that it needs. Without monitoring it does not need the topics of other
 * Java nodes which this one has no part in, as it can ask for them. Guarded by the registry lock; times are on its clock.
 */
final class Gaps {
    /** A full table asks only every so many times, in case an entity that it lacks matches one of this node. */
    private static final int ASKS_WHEN_FULL = 5;

    private final int most;
    private final long patience;
    /** The entities that roll calls name and the table lacks, each with the time when that is forgotten. */
    private final Map<Long, Long> unknown = new LinkedHashMap<>();

    private final Set<Long> wanted = new LinkedHashSet<>();
    /** How many entities of this node have each topic, by its hash. */
    private final Map<Long, Integer> topics = new HashMap<>();

    /** Whether the carrier lets this node ask for a registration. */
    volatile boolean canAsk;

    private boolean needsAll;
    private long fullUntil = -1;

    /** {@code patience} covers a few rounds. */
    Gaps(int most, long patience) {
        this.most = most;
        this.patience = patience;
    }

    /** Counts an entity of this node in, or with -1 out. */
    void count(LocalEntity entity, int sign) {
        topics.merge(
                Headline.hash(entity.role(), entity.name()),
                sign,
                (before, change) -> before + change == 0 ? null : before + change);
    }

    boolean needs(long topic) {
        return needsAll || !canAsk || topic == Headline.NO_TOPIC || topics.containsKey(topic);
    }

    void needAll() {
        needsAll = true;
        unknown.keySet().forEach(this::want);
    }

    void noteUnknown(long number, long topic, long now) {
        if (unknown.size() < most) {
            unknown.put(number, now + patience);
        }
        if (needs(topic) && (now > fullUntil || ThreadLocalRandom.current().nextInt(ASKS_WHEN_FULL) == 0)) {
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

    boolean hasUnknown() {
        return !unknown.isEmpty();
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
