package ecal.mqtt;

import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.monitoring.TopicInfo;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The publishers of one incoming topic, one for each type. One thread at a time sends; any may ask or close. */
final class Outlets {
    private static final long LINGER_NANOS = TimeUnit.SECONDS.toNanos(10);
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
    /** A memory file holds one message, so a native subscriber gets this long to take each of a burst. */
    private static final Duration PATIENCE = Duration.ofMillis(200);
    /** After waiting in vain, so that a subscriber that is stuck does not starve the others. */
    private static final long IMPATIENT_NANOS = TimeUnit.SECONDS.toNanos(2);

    private static final class Outlet {
        final Publisher<MemorySegment> publisher;
        final long created = System.nanoTime();
        volatile long lastUsed = created;
        boolean settled;

        Outlet(Publisher<MemorySegment> publisher) {
            this.publisher = publisher;
        }
    }

    private final Site site;
    private final String topic;
    private final String origin;
    private final Map<DataType, Outlet> outlets = new ConcurrentHashMap<>();
    private long patientFrom = System.nanoTime();
    private boolean closed;

    Outlets(Site site, String topic, String origin) {
        this.site = site;
        this.topic = topic;
        this.origin = origin;
    }

    /** Announces these types ahead of their messages, and withdraws others that have been idle. */
    void keep(List<DataType> types) {
        surplus(types)
                .forEach(type -> Optional.ofNullable(outlets.remove(type))
                        .ifPresent(outlet -> site.survey().close(outlet.publisher)));
        for (DataType type : types) {
            try {
                outlet(type);
            } catch (IllegalArgumentException | EcalException e) {
                site.notes().problem("Cannot publish '" + topic + "' from the broker: " + e.getMessage());
            } catch (IllegalStateException _) {
                // The bridge or its node is closed.
            }
        }
    }

    boolean hasSurplus(List<DataType> types) {
        return !surplus(types).isEmpty();
    }

    boolean isEmpty() {
        return outlets.isEmpty();
    }

    SendResult send(DataType type, MemorySegment payload, SendOptions options) {
        Outlet outlet = outlet(type);
        while (!outlet.settled && !isSettled(outlet)) {
            LockSupport.parkNanos(LOOK_NANOS);
        }
        outlet.settled = true;
        long start = System.nanoTime();
        outlet.lastUsed = start;
        if (start - patientFrom < 0 || !hasMemoryFileReader()) {
            return outlet.publisher.send(payload, options);
        }
        SendResult result = outlet.publisher.send(payload, options.acknowledgeTimeout(PATIENCE));
        if (result != SendResult.SENT && System.nanoTime() - start >= PATIENCE.toNanos()) {
            patientFrom = System.nanoTime() + IMPATIENT_NANOS;
        }
        return result;
    }

    void close() {
        synchronized (this) {
            closed = true;
        }
        outlets.values().forEach(outlet -> site.survey().close(outlet.publisher));
    }

    private synchronized Outlet outlet(DataType type) {
        if (closed) {
            throw new IllegalStateException("the bridge is closed");
        }
        if (outlets.size() >= 2 * OutgoingTopic.MAX_TYPES && !outlets.containsKey(type)) {
            throw new IllegalArgumentException("its type changes too often");
        }
        return outlets.computeIfAbsent(type, _ -> new Outlet(site.survey().publisher(topic, type, origin)));
    }

    private List<DataType> surplus(List<DataType> types) {
        return outlets.entrySet().stream()
                .filter(entry ->
                        System.nanoTime() - entry.getValue().lastUsed > LINGER_NANOS && !types.contains(entry.getKey()))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** The first message waits for the subscribers that are running: to hear of them, and until they are connected. */
    private boolean isSettled(Outlet outlet) {
        long period = site.ecal().configuration().registration().refresh().toNanos();
        long now = System.nanoTime();
        return !outlet.publisher.isOpen()
                || now - outlet.created > Math.max(4 * period, TimeUnit.SECONDS.toNanos(2))
                || (site.survey().hasHeardEveryone()
                        && outlet.publisher.subscriberCount() >= subscribers().size());
    }

    private List<TopicInfo> subscribers() {
        return site.survey().view().subscribers().getOrDefault(topic, List.of());
    }

    private boolean hasMemoryFileReader() {
        for (TopicInfo subscriber : subscribers()) {
            if (!subscriber.isJava()
                    && subscriber.layers().contains(Layer.SHM)
                    && subscriber.id().hostName().equals(site.ecal().hostName())) {
                return true;
            }
        }
        return false;
    }
}
