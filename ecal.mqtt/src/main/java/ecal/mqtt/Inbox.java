package ecal.mqtt;

import com.hivemq.client.mqtt.datatypes.MqttTopic;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import ecal.api.core.Glob;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** The incoming topics. The socket's thread hands it their messages, and the bridge's thread has it tidy up. */
final class Inbox {
    private static final int MAX_TOPICS = 4096;

    private final Site site;
    private final Allowance descriptors;
    private final Buffer<IncomingTopic.Message> buffer;
    private final Map<Address, IncomingTopic> topics = new ConcurrentHashMap<>();
    /** Spares each message the parsing of its topic. */
    private final Map<MqttTopic, IncomingTopic> recent = new HashMap<>();

    private boolean closed;

    Inbox(Site site, Allowance descriptors) {
        this.site = site;
        this.descriptors = descriptors;
        buffer = new Buffer<>(
                site.options().bufferBytes, message -> (int) message.payload().byteSize(), site.notes());
    }

    void subscribe() {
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
        switch (address.kind()) {
            case TYPE ->
                topic.announced(TypeList.decode(
                        packet.getPayloadAsBytes(),
                        OutgoingTopic.MAX_TYPES,
                        site.ecal().configuration().limits()));
            case COUNT -> topic.counted(packet);
            default -> {
                if (recent.size() >= MAX_TOPICS) {
                    recent.clear();
                }
                recent.put(packet.getTopic(), topic);
                topic.receive(packet);
            }
        }
    }

    void tick() {
        topics.values().forEach(IncomingTopic::tick);
    }

    Map<String, Traffic> traffic() {
        Map<String, Traffic> traffic = new TreeMap<>();
        topics.forEach((address, topic) ->
                traffic.merge(site.options().localName(address), topic.counts.read(), Traffic::plus));
        return traffic;
    }

    /** Takes no more. */
    synchronized void stop() {
        closed = true;
        recent.clear();
    }

    boolean isDrained() {
        return topics.values().stream().allMatch(IncomingTopic::isDrained);
    }

    void close() {
        topics.values().forEach(IncomingTopic::close);
    }

    private IncomingTopic topic(Address address) {
        if (!topics.containsKey(address) && topics.size() >= MAX_TOPICS) {
            recent.clear();
            if (!topics.values().removeIf(IncomingTopic::closeIfUnused)) {
                throw new IllegalArgumentException("a bridge takes in at most " + MAX_TOPICS + " topics");
            }
        }
        return topics.computeIfAbsent(address, _ -> new IncomingTopic(site, address, buffer, descriptors));
    }
}
