package ecal.mqtt;

import com.hivemq.client.mqtt.datatypes.MqttTopic;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import ecal.api.core.Glob;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The incoming topics. The socket's thread hands it their messages, and the bridge's thread has it tidy up. */
final class Inbox {
    private static final int MAX_TOPICS = 4096;
    /** The name for the counts of the topics that have made room for others. */
    private static final String FORGOTTEN = "*";

    private static final long BOOKMARK_NANOS = TimeUnit.SECONDS.toNanos(5);
    /** So that many topics do not make many bookmarks a second. */
    private static final long NANOS_A_BOOKMARK = TimeUnit.MILLISECONDS.toNanos(50);

    private final Site site;
    private final Allowance descriptors;
    private final Buffer<IncomingTopic.Message> buffer;
    private final Map<Address, IncomingTopic> topics = new ConcurrentHashMap<>();
    /** Spares each message the parsing of its topic. */
    private final Map<MqttTopic, IncomingTopic> recent = new HashMap<>();

    private volatile @Nullable Traffic forgotten;
    private long joined;
    private long bookmarked;
    private boolean closed;

    Inbox(Site site, Allowance descriptors) {
        this.site = site;
        this.descriptors = descriptors;
        buffer = new Buffer<>(
                site.options().bufferBytes, message -> (int) message.payload().byteSize(), site.notes());
    }

    synchronized void subscribe() {
        joined = System.nanoTime();
        bookmarked = joined;
        if (!site.options().in.isEmpty()) {
            // First, so that they arrive ahead of the numbers that they are for.
            Address.filters(List.of(site.link().site), Address.Kind.SEEN, List.of(new Glob("*")))
                    .forEach(filter -> site.link().subscribe(filter, true));
        }
        for (Address.Kind kind : List.of(Address.Kind.TYPE, Address.Kind.COUNT, Address.Kind.TOPIC)) {
            Address.filters(site.options().sources, kind, site.options().in)
                    .forEach(filter -> site.link().subscribe(filter, kind != Address.Kind.TOPIC));
        }
    }

    /** Takes a message of a topic that it has seen lately, and otherwise returns false. */
    synchronized boolean receiveKnown(Mqtt5Publish packet) {
        IncomingTopic topic = recent.get(packet.getTopic());
        if (topic != null) {
            topic.receive(packet);
        }
        return topic != null;
    }

    /** Throws an {@link IllegalArgumentException} for what is malformed or beyond a limit. */
    synchronized void receive(Address address, Mqtt5Publish packet) {
        if (closed || !Glob.anyMatches(site.options().in, address.name())) {
            return;
        }
        IncomingTopic topic = topic(address.as(Address.Kind.TOPIC));
        if (address.kind() != Address.Kind.SEEN) {
            topic.isHeard = true;
        }
        switch (address.kind()) {
            case TYPE ->
                topic.announced(
                        TypeList.decode(
                                packet.getPayloadAsBytes(),
                                OutgoingTopic.MAX_TYPES,
                                site.ecal().configuration().limits()),
                        Packets.expiry(packet));
            case COUNT -> topic.counted(packet);
            case SEEN -> topic.resume(packet);
            default -> {
                if (recent.size() >= MAX_TOPICS) {
                    recent.clear();
                }
                recent.put(packet.getTopic(), topic);
                topic.receive(packet);
            }
        }
    }

    /** The topic that one of our bookmarks is for, if it is one that an earlier run has left. */
    Optional<Address> bookmarked(Address address, Mqtt5Publish packet) {
        String[] parts = address.name().split("/", 2);
        return packet.isRetain() && address.site().equals(site.link().site) && parts.length == 2
                ? Optional.of(new Address(Escapes.undo(parts[0]), Address.Kind.SEEN, parts[1]))
                : Optional.empty();
    }

    void tick() {
        topics.values().forEach(IncomingTopic::tick);
        if (System.nanoTime() - bookmarked > Math.max(BOOKMARK_NANOS, topics.size() * NANOS_A_BOOKMARK)) {
            saveBookmarks();
        }
    }

    Map<String, Traffic> traffic() {
        Map<String, Traffic> traffic = new TreeMap<>();
        topics.forEach((address, topic) -> {
            if (topic.isHeard) {
                traffic.merge(site.options().localName(address), topic.counts.read(), Traffic::plus);
            }
        });
        Optional.ofNullable(forgotten).ifPresent(rest -> traffic.merge(FORGOTTEN, rest, Traffic::plus));
        return traffic;
    }

    /** Takes no more. */
    synchronized void stop() {
        closed = true;
        recent.clear();
        saveBookmarks();
    }

    boolean isDrained() {
        return topics.values().stream().allMatch(IncomingTopic::isDrained);
    }

    void close() {
        topics.values().forEach(IncomingTopic::close);
    }

    private void saveBookmarks() {
        bookmarked = System.nanoTime();
        Link.Session session = site.link().session();
        if (session != null && session.limits().isRetainAvailable()) {
            topics.values().forEach(IncomingTopic::saveBookmark);
        }
    }

    private boolean forgetIfUnused(IncomingTopic topic) {
        boolean unused = topic.closeIfUnused();
        if (unused) {
            Traffic before = forgotten;
            forgotten = before == null ? topic.counts.read() : before.plus(topic.counts.read());
            // If it returns, its earlier messages must not count again.
            joined = System.nanoTime();
        }
        return unused;
    }

    private IncomingTopic topic(Address address) {
        if (!topics.containsKey(address) && topics.size() >= MAX_TOPICS) {
            recent.clear();
            if (!topics.values().removeIf(this::forgetIfUnused)) {
                throw new IllegalArgumentException("a bridge takes in at most " + MAX_TOPICS + " topics");
            }
        }
        return topics.computeIfAbsent(address, _ -> new IncomingTopic(site, address, buffer, descriptors, joined));
    }
}
