package ecal.api.internal.discovery;

import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.ServiceRegistration;
import ecal.api.internal.registration.TopicRegistration;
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
    private final Map<Object, KnownEntity> byKey = new HashMap<>();
    private final Map<String, Map<Object, KnownEntity>> byName = new HashMap<>();
    private long sampleBytes;

    PeerTable(int maxEntities) {
        this.maxEntities = maxEntities;
    }

    @Nullable
    KnownEntity get(Registration registration) {
        return byKey.get(registration.key());
    }

    boolean hasRoomFor(KnownEntity entry) {
        KnownEntity known = get(entry.registration());
        return (known != null || byKey.size() < maxEntities)
                && sampleBytes + weight(entry) - weight(known) <= MAX_SAMPLE_BYTES;
    }

    /** Adds or refreshes an entity. One that has changed its name must be removed first. */
    void put(KnownEntity entry) {
        Registration registration = entry.registration();
        earliestExpiry = Math.min(earliestExpiry, entry.expiry());
        KnownEntity earlier = byKey.put(registration.key(), entry);
        byName.computeIfAbsent(registration.name(), _ -> new LinkedHashMap<>()).put(registration.key(), entry);
        sampleBytes += weight(entry) - weight(earlier);
    }

    void remove(KnownEntity entry) {
        Object key = entry.registration().key();
        byKey.remove(key);
        byName.computeIfPresent(entry.registration().name(), (_, named) -> {
            named.remove(key);
            return named.isEmpty() ? null : named;
        });
        sampleBytes -= weight(entry);
    }

    Collection<KnownEntity> all() {
        return byKey.values();
    }

    Collection<KnownEntity> named(String name) {
        return byName.getOrDefault(name, Map.of()).values();
    }

    /** No entry expires before this. */
    long earliestExpiry() {
        return earliestExpiry;
    }

    List<KnownEntity> expired(long now) {
        if (now <= earliestExpiry) {
            return List.of();
        }
        List<KnownEntity> expired = new ArrayList<>();
        long earliest = Long.MAX_VALUE;
        for (KnownEntity entry : byKey.values()) {
            earliest = Math.min(earliest, entry.expiry());
            if (entry.expiry() < now) {
                expired.add(entry);
            }
        }
        earliestExpiry = earliest;
        return expired;
    }

    private static long weight(@Nullable KnownEntity entry) {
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
