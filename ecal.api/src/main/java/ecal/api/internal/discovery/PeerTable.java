package ecal.api.internal.discovery;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import ecal.api.internal.registration.ServiceRegistration;
import ecal.api.internal.registration.TopicRegistration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every entity that this node knows of, its own included. Guarded by the registry lock. */
final class PeerTable {
    /** A decoded registration takes a few times the size of its sample, and must never crowd out the program. */
    private static final long MAX_SAMPLE_BYTES = Runtime.getRuntime().maxMemory() / 8;

    /** About what a method, attribute, pairing or file name takes on the heap, although two bytes can announce one. */
    private static final int PART_BYTES = 128;

    /** The same for the objects that every entity has. */
    private static final int ENTITY_PARTS = 4;

    private final int maxEntities;
    private long earliestExpiry = Long.MAX_VALUE;
    private final Map<Object, KnownEntity> byKey = new LinkedHashMap<>();
    private final Map<String, Map<Object, KnownEntity>> byName = new HashMap<>();
    private final Map<Long, KnownEntity> byFingerprint = new HashMap<>();
    /** How many entities have each type, whose descriptor is stored once. */
    private final Map<DataType, Integer> typeUsers = new HashMap<>();

    private final Set<Long> javaNodes = new HashSet<>();
    private long sampleBytes;
    private long keptBytes;

    PeerTable(int maxEntities) {
        this.maxEntities = maxEntities;
    }

    @Nullable
    KnownEntity get(Registration registration) {
        return byKey.get(registration.key());
    }

    @Nullable
    KnownEntity withNumber(long number) {
        return byKey.get(number);
    }

    @Nullable
    KnownEntity withFingerprint(long fingerprint) {
        return byFingerprint.get(fingerprint);
    }

    /** The process of a native entity, or null. */
    @Nullable
    KnownEntity processOf(Registration entity) {
        EntityId id = entity.id();
        return byKey.get(new EntityId(id.processId(), id.processId(), id.hostName()));
    }

    /** The numbers of the other Java nodes. */
    Set<Long> javaNodes() {
        return javaNodes;
    }

    /** Entities that match one of this node have as much room again, which no others can take. */
    boolean hasRoomFor(KnownEntity entry, boolean matches) {
        KnownEntity known = get(entry.registration);
        int factor = matches ? 2 : 1;
        long growth = weight(entry) - (known == null ? 0 : known.weight);
        for (DataType type : Set.copyOf(typesOf(entry))) {
            growth += typeUsers.containsKey(type) ? 0 : type.descriptorSize();
        }
        return (known != null || byKey.size() < (long) factor * maxEntities)
                && (growth <= 0 || sampleBytes + growth <= factor * MAX_SAMPLE_BYTES);
    }

    boolean mayKeep(int size) {
        return keptBytes + size <= MAX_SAMPLE_BYTES / 2;
    }

    /** Adds or refreshes an entity. One that has changed its name must be removed first. */
    void put(KnownEntity entry) {
        Registration registration = entry.registration;
        earliestExpiry = Math.min(earliestExpiry, entry.expiry);
        KnownEntity earlier = byKey.put(registration.key(), entry);
        byName.computeIfAbsent(registration.name(), _ -> new LinkedHashMap<>()).put(registration.key(), entry);
        if (earlier != null) {
            account(earlier, -1);
        }
        account(entry, 1);
    }

    void remove(KnownEntity entry) {
        Object key = entry.registration.key();
        byKey.remove(key);
        byName.computeIfPresent(entry.registration.name(), (_, named) -> {
            named.remove(key);
            return named.isEmpty() ? null : named;
        });
        account(entry, -1);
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
            earliest = Math.min(earliest, entry.expiry);
            if (entry.expiry < now) {
                expired.add(entry);
            }
        }
        earliestExpiry = earliest;
        return expired;
    }

    /** Counts an entry in, or with -1 out. */
    private void account(KnownEntity entry, int sign) {
        if (entry.own) {
            return;
        }
        entry.weight = sign > 0 ? weight(entry) : entry.weight;
        sampleBytes += sign * entry.weight;
        keptBytes += entry.sample == null ? 0 : (long) sign * entry.size;
        typesOf(entry).forEach(type -> {
            Integer users =
                    typeUsers.merge(type, sign, (before, change) -> before + change == 0 ? null : before + change);
            sampleBytes += users == null || (sign > 0 && users == 1) ? (long) sign * type.descriptorSize() : 0;
        });
        boolean isNode = entry.registration.role() == Role.PROCESS
                && entry.registration.origin().isJava();
        if (sign > 0) {
            byFingerprint.put(entry.fingerprint, entry);
        } else {
            byFingerprint.remove(entry.fingerprint);
        }
        if (isNode && sign > 0) {
            javaNodes.add(entry.registration.origin().node());
        } else if (isNode) {
            javaNodes.remove(entry.registration.origin().node());
        }
    }

    private static Collection<DataType> typesOf(KnownEntity entry) {
        return switch (entry.registration) {
            case TopicRegistration topic -> List.of(topic.type());
            case ServiceRegistration service ->
                service.methods().stream()
                        .flatMap(method -> Stream.of(
                                method.method().requestType(), method.method().responseType()))
                        .toList();
            default -> List.of();
        };
    }

    /** Without its types. */
    private static long weight(KnownEntity entry) {
        long parts = ENTITY_PARTS;
        if (entry.registration instanceof ServiceRegistration service) {
            parts += service.methods().size();
        } else if (entry.registration instanceof TopicRegistration topic) {
            parts += topic.attributes().size()
                    + topic.handshake().pairings().size()
                    + topic.handshake().earlierTypes().size();
            for (TopicRegistration.LayerEntry layer : topic.layers()) {
                parts += layer.offer().files().size();
            }
        }
        long bytes = entry.size;
        for (DataType type : typesOf(entry)) {
            bytes -= type.descriptorSize();
        }
        return Math.max(0, bytes) + parts * PART_BYTES;
    }
}
