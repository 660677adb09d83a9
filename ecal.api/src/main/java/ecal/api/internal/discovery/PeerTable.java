package ecal.api.internal.discovery;

import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.ServiceRegistration;
import ecal.api.internal.registration.TopicRegistration;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Every entity that this node knows of, its own included. Guarded by the registry lock. */
final class PeerTable {
    /** A decoded registration takes a few times the size of its sample, and must never crowd out the program. */
    private static final long MAX_SAMPLE_BYTES = Runtime.getRuntime().maxMemory() / 8;

    /** About what a method, attribute, pairing or file name takes on the heap, although two bytes can announce one. */
    private static final int PART_BYTES = 128;

    private final int maxEntities;

    private long earliestExpiry = Long.MAX_VALUE;

    private final Map<Object, Entry> byKey = new HashMap<>();
    private final Map<String, Map<Object, Entry>> byName = new HashMap<>();
    private long sampleBytes;

    /**
     * One entity.
     *
     * @param sample the registration as it arrived, while monitoring is in use
     * @param expiry on the registry's own clock
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Entry(
            Registration registration, @Nullable InetAddress source, int size, byte @Nullable [] sample, long expiry) {}

    PeerTable(int maxEntities) {
        this.maxEntities = maxEntities;
    }

    @Nullable
    Entry get(Registration registration) {
        return byKey.get(registration.key());
    }

    boolean hasRoomFor(Entry entry) {
        Entry known = get(entry.registration());
        return (known != null || byKey.size() < maxEntities)
                && sampleBytes + weight(entry) - weight(known) <= MAX_SAMPLE_BYTES;
    }

    /** Adds or refreshes an entity. One that has changed its name must be removed first. */
    void put(Entry entry) {
        Registration registration = entry.registration();
        earliestExpiry = Math.min(earliestExpiry, entry.expiry());
        Entry earlier = byKey.put(registration.key(), entry);
        byName.computeIfAbsent(registration.name(), _ -> new LinkedHashMap<>()).put(registration.key(), entry);
        sampleBytes += weight(entry) - weight(earlier);
    }

    void remove(Entry entry) {
        Object key = entry.registration().key();
        byKey.remove(key);
        byName.computeIfPresent(entry.registration().name(), (_, named) -> {
            named.remove(key);
            return named.isEmpty() ? null : named;
        });
        sampleBytes -= weight(entry);
    }

    Collection<Entry> all() {
        return byKey.values();
    }

    Collection<Entry> named(String name) {
        return byName.getOrDefault(name, Map.of()).values();
    }

    /** No entry expires before this. */
    long earliestExpiry() {
        return earliestExpiry;
    }

    List<Entry> expired(long now) {
        if (now <= earliestExpiry) {
            return List.of();
        }
        List<Entry> expired = new ArrayList<>();
        long earliest = Long.MAX_VALUE;
        for (Entry entry : byKey.values()) {
            earliest = Math.min(earliest, entry.expiry());
            if (entry.expiry() < now) {
                expired.add(entry);
            }
        }
        earliestExpiry = earliest;
        return expired;
    }

    private static long weight(@Nullable Entry entry) {
        if (entry == null) {
            return 0;
        }
        long parts = switch (entry.registration()) {
            case ServiceRegistration service -> service.methods().size();
            case TopicRegistration topic ->
                topic.attributes().size()
                        + topic.handshake().pairings().size()
                        + topic.handshake().earlierTypes().size()
                        + topic.layers().stream()
                                .mapToInt(layer -> layer.offer().files().size())
                                .sum();
            default -> 0;
        };
        return entry.size() + parts * PART_BYTES;
    }
}
