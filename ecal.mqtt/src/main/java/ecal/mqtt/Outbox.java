package ecal.mqtt;

import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import ecal.api.core.Handle;
import ecal.api.monitoring.EntityInfo;
import ecal.api.monitoring.Follower;
import ecal.api.monitoring.TopicInfo;
import ecal.api.pubsub.Subscriber;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/** Sends the outgoing topics in turn, as fast as the broker confirms them. Thread-safe; its lock also guards the topics. */
final class Outbox implements Follower {
    /** What the client holds can neither give way nor take turns, so it gets little. */
    private static final int WINDOW_MESSAGES = 512;

    private static final int WINDOW_BYTES = 2 << 20;
    /** A broker that has restarted knows no subscriber until the other bridges have reconnected too. */
    private static final long GRACE_NANOS = Link.RETRY.toNanos() * 3 / 2;

    private final Site site;
    private final Buffer<OutgoingTopic.Message> buffer;
    private final Map<String, OutgoingTopic> topics = new ConcurrentSkipListMap<>();
    private final SequencedSet<OutgoingTopic> turns = new LinkedHashSet<>();
    private int messagesUnderWay;
    private long bytesUnderWay;
    private Link.@Nullable Session announcedIn;
    private boolean closed;
    private volatile Handle following = () -> {};

    Outbox(Site site) {
        this.site = site;
        buffer = new Buffer<>(site.options().bufferBytes, message -> message.payload().length, site.notes());
    }

    void start() {
        following = site.ecal().monitoring().follow(site.options().out, this);
    }

    @Override
    public boolean wants(TopicInfo end) {
        return end.kind() == EntityInfo.Kind.PUBLISHER && !site.survey().isBridged(end);
    }

    /** A topic that returns goes on with its numbers and counts. */
    @Override
    public Subscriber<?> subscribe(String name) {
        return topics.computeIfAbsent(name, _ -> new OutgoingTopic(site, name, this, buffer))
                .subscribe();
    }

    @Override
    public void unsubscribed(String name) {
        Objects.requireNonNull(topics.get(name)).forgetSubscriber();
    }

    /** Messages wait until the announcements have gone out in a session. */
    void tick(Survey.View view, Link.@Nullable Session announced) {
        topics.values().forEach(OutgoingTopic::countDrops);
        synchronized (this) {
            announcedIn = announced;
            topics.forEach((name, topic) -> topic.announce(view.published().getOrDefault(name, Set.of())));
            pump();
        }
    }

    /** Called with the lock. */
    void wantsTurn(OutgoingTopic topic) {
        turns.add(topic);
        pump();
    }

    Map<String, Traffic> traffic() {
        Map<String, Traffic> traffic = new TreeMap<>();
        topics.forEach((name, topic) -> traffic.put(name, topic.counts.read()));
        return traffic;
    }

    void unsubscribe() {
        following.close();
    }

    synchronized boolean isDrained() {
        pump();
        return turns.isEmpty() && messagesUnderWay == 0;
    }

    /** Counts what is left as lost, and tells the other sites. */
    synchronized void close() {
        closed = true;
        topics.values().forEach(OutgoingTopic::close);
    }

    private void pump() {
        while (!turns.isEmpty() && messagesUnderWay < WINDOW_MESSAGES && bytesUnderWay < WINDOW_BYTES && maySend()) {
            OutgoingTopic topic = turns.removeFirst();
            Mqtt5Publish packet = topic.take();
            if (topic.hasMore()) {
                turns.add(topic);
            }
            if (packet != null) {
                int size = Packets.size(packet);
                messagesUnderWay++;
                bytesUnderWay += size;
                site.link().publish(packet, failure -> confirmed(topic, size, failure));
            }
        }
    }

    @SuppressWarnings("ReferenceEquality") // Each connection has one.
    private boolean maySend() {
        Link.Session session = site.link().session();
        return !closed
                && session != null
                && session == announcedIn
                && (session.resumed()
                        || !session.followsFailure()
                        || System.nanoTime() - session.since() > GRACE_NANOS);
    }

    private synchronized void confirmed(OutgoingTopic topic, int size, Optional<String> failure) {
        if (!closed) {
            messagesUnderWay--;
            bytesUnderWay -= size;
            topic.confirmed(failure);
            pump();
        }
    }
}
