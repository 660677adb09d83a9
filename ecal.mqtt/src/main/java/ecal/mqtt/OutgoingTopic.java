package ecal.mqtt;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.hivemq.client.mqtt.datatypes.MqttTopic;
import com.hivemq.client.mqtt.mqtt5.datatypes.Mqtt5UserProperties;
import com.hivemq.client.mqtt.mqtt5.datatypes.Mqtt5UserProperty;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import ecal.api.codec.Codec;
import ecal.api.config.WaitStrategy;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One topic on its way to the broker: its subscriber, its numbering and its announcements. The outbox's lock guards it. */
final class OutgoingTopic {
    static final int MAX_TYPES = 16;

    private static final String NOT_SENT = "did not reach the broker: ";
    private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(1);
    /** A type stays announced for a while, so that a publisher that restarts finds the far site still connected. */
    private static final long LINGER_NANOS = TimeUnit.SECONDS.toNanos(10);

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Message(long number, long timeMicros, DataType type, byte[] payload) {}

    private static final class Announced {
        final String id;
        long lastSeen;

        Announced(DataType type) {
            id = TypeList.id(type);
        }
    }

    final Counts counts = new Counts();

    private final Site site;
    private final Address address;
    private final Announcements.Item typeList;
    private final Announcements.Item count;
    private final MqttTopic mqttTopic;
    private final int qos;
    private final Outbox outbox;
    private final Buffer<Message>.Lane lane;
    private @Nullable Subscriber<MemorySegment> subscriber;
    // Callbacks take turns, and they alone use these two.
    private final RateLimit rateLimit;
    private final Map<EntityId, Boolean> bridged = new HashMap<>();

    private final Map<DataType, Announced> types = new LinkedHashMap<>();
    private @Nullable DataType lastType;
    private String lastTypeId = "";
    private long number;
    private long drops;
    private long underWay;
    private boolean begun;
    private long lastActive = System.nanoTime() - QUIET_NANOS;
    private boolean closed;

    OutgoingTopic(Site site, String name, Outbox outbox, Buffer<Message> buffer) {
        this.site = site;
        this.outbox = outbox;

        address = site.link().address(Address.Kind.TOPIC, name);
        typeList = site.announcements().item(Address.Kind.TYPE, name);
        count = site.announcements().item(Address.Kind.COUNT, name);
        mqttTopic = MqttTopic.of(address.toString());
        qos = site.options().qos(name);
        rateLimit = site.options().rateLimit(name);
        lane = buffer
        .new Lane(
                counts,
                "The buffer for the broker is full, so messages of '" + name
                        + "' are lost; enlarge it, or set a maximum rate");
    }

    Subscriber<MemorySegment> subscribe() {
        Subscriber<MemorySegment> made = site.ecal()
                .subscriber(
                        address.name(),
                        Codec.segment(),
                        options -> options.layer(Layer.TCP, true)
                                .filterIds(Set.of())
                                .waitStrategy(WaitStrategy.ADAPTIVE));
        synchronized (outbox) {
            subscriber = made;
            drops = 0;
        }
        return made.onMessage(this::receive);
    }

    void forgetSubscriber() {
        synchronized (outbox) {
            countDrops();
            subscriber = null;
        }
    }

    /** What was lost before it got here takes numbers too, so that the far site counts it. */
    void countDrops() {
        synchronized (outbox) {
            long more = subscriber == null ? 0 : Math.max(0, subscriber.dropCount() - drops);
            drops += more;
            number += more;
            counts.lost.addAndGet(more);
        }
    }

    boolean hasMore() {
        return !lane.isEmpty();
    }

    /** The next message, unless it has given way or cannot be sent. */
    @Nullable
    Mqtt5Publish take() {
        Message message = lane.poll();
        if (message == null) {
            return null;
        }
        Optional<String> objection = site.link().objection(message.payload().length, mqttTopic);
        if (objection.isPresent()) {
            lose(NOT_SENT + objection.get());
            return null;
        }
        count.withdraw();
        begun = true;
        underWay++;
        Stamp stamp = new Stamp(
                site.link().id, message.number(), message.timeMicros(), idOf(message.type()), count.ageMillis());
        return Mqtt5Publish.builder()
                .topic(mqttTopic)
                .qos(site.link().qos(qos))
                .payload(ByteBuffer.wrap(message.payload()))
                .userProperties(Mqtt5UserProperties.of(Mqtt5UserProperty.of(Stamp.PROPERTY, stamp.toString())))
                .build();
    }

    void confirmed(Optional<String> failure) {
        underWay--;
        lastActive = System.nanoTime();
        failure.map(NOT_SENT::concat)
                .or(() -> typeList.refusal()
                        .map("is of no use to other bridges, as its type did not reach the broker: "::concat))
                .ifPresentOrElse(this::lose, counts.passed::incrementAndGet);
    }

    /**
     * Keeps the announcements true. The count exists only while the topic is quiet: it shows a receiver what it has
     * missed at the end, and a new one where to start counting.
     */
    void announce(Set<DataType> published) {
        long now = System.nanoTime();
        boolean changed = false;
        for (DataType type : published.stream().limit(MAX_TYPES).toList()) {
            changed |= keep(type, now);
        }
        boolean idle = underWay == 0 && lane.isEmpty();
        boolean quiet = idle && now - lastActive > QUIET_NANOS;
        changed |= quiet && types.values().removeIf(type -> now - type.lastSeen > LINGER_NANOS);
        if (changed) {
            announceTypes();
        }
        if (quiet || !begun) {
            announceCount(quiet ? number : 0);
        }
        if (subscriber == null && now - lastActive > TimeUnit.SECONDS.toNanos(Link.SESSION_SECONDS)) {
            count.retire();
        }
    }

    void close() {
        closed = true;
        lane.abandon();
        // These may still arrive, but nobody has said so.
        counts.lost.addAndGet(underWay);
        announceCount(number);
        typeList.withdraw();
    }

    private void receive(Sample<MemorySegment> sample) {
        if (isBridged(sample.publisher())) {
            return;
        }
        if (!rateLimit.admits(System.nanoTime())) {
            counts.skipped.incrementAndGet();
            return;
        }
        Optional<String> objection = site.link().objection(sample.payload().byteSize(), mqttTopic);
        byte[] payload = null;
        try {
            payload = objection.isEmpty() ? sample.payload().toArray(ValueLayout.JAVA_BYTE) : null;
        } catch (OutOfMemoryError _) {
            objection = Optional.of("the heap is full");
        }
        synchronized (outbox) {
            number++;
            if (payload == null || closed) {
                lose(NOT_SENT + objection.orElse("the bridge is closed"));
            } else {
                lane.add(new Message(number, sample.timeMicros(), sample.type(), payload));
                outbox.wantsTurn(this);
            }
        }
    }

    /** Discovery forgets a publisher whose last messages are still to come, and may hear of its mark late. */
    private boolean isBridged(EntityId publisher) {
        Boolean known = bridged.get(publisher);
        boolean verdict = Boolean.TRUE.equals(known)
                || (known == null ? site.survey().refresh() : site.survey().view())
                        .bridged()
                        .contains(publisher);
        if (known == null || known != verdict) {
            if (bridged.size() > 1000) {
                bridged.clear();
            }
            bridged.put(publisher, verdict);
        }
        return verdict;
    }

    @SuppressWarnings("ReferenceEquality") // A publisher keeps its object, and comparing descriptors takes long.
    private String idOf(DataType type) {
        if (type != lastType) {
            if (keep(type, System.nanoTime())) {
                announceTypes();
            }
            lastTypeId = Objects.requireNonNull(types.get(type)).id;
            lastType = type;
        }
        return lastTypeId;
    }

    /** Returns whether the type is new. */
    private boolean keep(DataType type, long now) {
        boolean isNew = !types.containsKey(type);
        if (isNew && types.size() == MAX_TYPES) {
            types.remove(types.keySet().iterator().next());
        }
        types.computeIfAbsent(type, Announced::new).lastSeen = now;
        return isNew;
    }

    private void announceTypes() {
        lastType = null;
        typeList.set(TypeList.encode(types.keySet()));
    }

    private void announceCount(long last) {
        count.set(Long.toString(last).getBytes(US_ASCII));
    }

    private void lose(String fate) {
        counts.lost.incrementAndGet();
        site.notes().problem("A message of '" + address.name() + "' " + fate);
    }
}
