package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.core.DataType;
import ecal.api.internal.registration.Handshake;
import ecal.api.internal.runtime.Waiting;
import ecal.api.spi.MessageHeader;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Numbers the types of a publisher. Each message bears a number, and the registration lists a former type for as long as
 * a subscriber may have to learn it. Guarded by the registry lock.
 */
final class AnnouncedTypes {
    private final long keepNanos;
    private final int history;
    private final LinkedHashMap<Integer, Former> earlier = new LinkedHashMap<>();
    private DataType current;
    private int number;
    private int highest;
    private long firstClock;

    /** The clock is the one at which the type was replaced; a send that was under way may add one message. */
    private record Former(DataType type, long clock, long since, boolean used) {}

    AnnouncedTypes(DataType type, PublisherOptions options, Duration keep) {
        current = shared(type, options);
        history = options.history();
        keepNanos = Waiting.nanos(keep);
    }

    DataType current() {
        return current;
    }

    int number() {
        return number;
    }

    /** Follows a change of the type, or of what the options withhold of it. */
    void follow(DataType type, PublisherOptions options, long clock) {
        DataType next = shared(type, options);
        if (next.equals(current)) {
            return;
        }
        int nextNumber = earlier.entrySet().stream()
                .filter(entry -> entry.getValue().type().equals(next))
                .map(Map.Entry::getKey)
                .findAny()
                .orElse(highest + 1);
        if (nextNumber == MessageHeader.TYPES) {
            throw new IllegalStateException("A publisher can have " + MessageHeader.TYPES + " types; create another");
        }
        Former resumed = earlier.remove(nextNumber);
        earlier.put(number, new Former(current, clock, System.nanoTime(), clock > firstClock));
        firstClock = resumed != null && resumed.used() ? -1 : clock;
        if (earlier.size() > Handshake.MAX_EARLIER_TYPES) {
            earlier.remove(earlier.keySet().stream()
                    .min(Comparator.comparing(
                            key -> Objects.requireNonNull(earlier.get(key)).used()))
                    .orElseThrow());
        }
        current = next;
        number = nextNumber;
        highest = Math.max(highest, number);
    }

    Map<Integer, DataType> earlier(long clock) {
        Map<Integer, DataType> types = new HashMap<>();
        earlier.values()
                .removeIf(former -> System.nanoTime() - former.since() > keepNanos
                        && (history == 0 || clock - former.clock() > history));
        earlier.forEach((key, former) -> types.put(key, former.type()));
        return types;
    }

    private static DataType shared(DataType full, PublisherOptions options) {
        if (options.shareTypeName()) {
            return options.shareDescriptor() ? full : DataType.of(full.name(), full.encoding());
        }
        return options.shareDescriptor() ? DataType.of("", "", full.descriptor()) : DataType.NONE;
    }
}
