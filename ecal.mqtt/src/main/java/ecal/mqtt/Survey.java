package ecal.mqtt;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.monitoring.ServiceInfo;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import ecal.api.pubsub.Publisher;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** What discovery knows of this site, with the ends that any bridge has made set apart. Thread-safe. */
final class Survey {
    /** The attribute of a bridge's publishers, and the method of its servers. Both give the site that they stand for. */
    static final String MARK = "mqtt.site";

    /** One moment of it. */
    record View(
            Map<String, Set<DataType>> published,
            Set<EntityId> bridged,
            Map<String, List<TopicInfo>> subscribers,
            Map<String, List<ServiceInfo>> servers) {}

    private final Ecal ecal;
    private final Set<EntityId> own = new HashSet<>();
    private final long started = System.nanoTime();
    private volatile boolean heardEveryone;
    private volatile boolean open = true;
    private volatile View view = new View(Map.of(), Set.of(), Map.of(), Map.of());

    Survey(Ecal ecal) {
        this.ecal = ecal;
    }

    View view() {
        return view;
    }

    /** Whether the view is from after every node has had the time to announce itself. */
    boolean hasHeardEveryone() {
        return heardEveryone;
    }

    /** False once the node has left the system. */
    boolean isOpen() {
        return open;
    }

    synchronized View refresh() {
        long age = System.nanoTime() - started;
        Snapshot system = ecal.monitoring().snapshot();
        open = system.processes().stream()
                .anyMatch(process ->
                        process.id().processId() == ProcessHandle.current().pid()
                                && process.id().hostName().equals(ecal.hostName())
                                && process.unitName().equals(ecal.unitName()));
        Set<EntityId> bridged = new HashSet<>(own);
        Map<String, Set<DataType>> published = new HashMap<>();
        for (TopicInfo publisher : system.publishers()) {
            if (isBridged(publisher)) {
                bridged.add(publisher.id());
            } else {
                published
                        .computeIfAbsent(publisher.name(), _ -> new LinkedHashSet<>())
                        .add(publisher.type());
            }
        }
        view = new View(
                published,
                bridged,
                system.subscribers().stream().collect(Collectors.groupingBy(TopicInfo::name)),
                system.servers().stream()
                        .filter(server -> !server.methods().isEmpty()
                                && server.methods().stream()
                                        .noneMatch(method -> method.name().equals(MARK)))
                        .collect(Collectors.groupingBy(ServiceInfo::name)));
        heardEveryone = age
                > ecal.configuration().registration().refresh().plusMillis(200).toNanos();
        return view;
    }

    synchronized boolean isBridged(TopicInfo publisher) {
        return own.contains(publisher.id()) || publisher.attributes().containsKey(MARK);
    }

    /** Makes a publisher whose messages no bridge sends on. */
    synchronized Publisher<MemorySegment> publisher(String topic, DataType type, String site) {
        Publisher<MemorySegment> publisher = ecal.publisher(
                topic,
                Codec.segment(type),
                // A broker delivers in bursts, above all after an outage.
                options -> options.ringSlots(Math.max(options.ringSlots(), 1 << 18)));
        publisher.setAttribute(MARK, site.substring(0, Math.min(site.length(), 255)));
        own.add(publisher.id());
        return publisher;
    }

    void close(Publisher<MemorySegment> publisher) {
        publisher.close();
        synchronized (this) {
            own.remove(publisher.id());
        }
    }
}
