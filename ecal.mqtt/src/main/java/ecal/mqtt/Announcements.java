package ecal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What this bridge wants others to know: its types, counts, services and bookmarks. A broker may drop or forget any of it. So each
 * is sent when it changes, on each connection and when asked for, is repeated at growing intervals, and expires unless it is
 * repeated. Thread-safe.
 */
final class Announcements {
    /** The property with the milliseconds for which the bridge has had the topic or service. */
    static final String AGE = "age";
    /** The property of an announcement that says nothing new. */
    static final String REPEAT = "repeat";

    private static final byte[] NOTHING = {};
    private static final long FIRST_PAUSE_SECONDS = 2;
    /** For all repeats together, so that many or large ones do not fill a slow link. */
    private static final long BYTES_A_SECOND = 8 << 10;

    private static final int HEAD_BYTES = 100;
    /** After connecting to a broker that retains nothing. Twice, since questions and answers can be lost. */
    private static final List<Long> ASK_ALL_MILLIS = List.of(250L, 3000L);

    private final Link link;
    private final Notes notes;
    private final Map<String, Item> items = new LinkedHashMap<>();
    private Link.@Nullable Session session;
    private int askedAll;

    Announcements(Link link, Notes notes) {
        this.link = link;
        this.notes = notes;
    }

    /** One retained message, which is empty at first. */
    final class Item {
        private final Address address;
        private final long born = System.nanoTime();
        private byte[] payload = NOTHING;
        private boolean changed;
        private boolean asked;
        private int underWay;
        private long sent = born;
        private long pauseSeconds;
        private Optional<String> refusal = Optional.empty();

        private Item(Address address) {
            this.address = address;
        }

        /** Sends a change at once, ahead of any later message. An empty payload withdraws it. */
        void set(byte[] fresh) {
            synchronized (Announcements.this) {
                if (!Arrays.equals(payload, fresh)) {
                    payload = fresh;
                    changed = true;
                    items.put(address.toString(), this);
                    send();
                }
            }
        }

        void withdraw() {
            set(NOTHING);
        }

        /** Stops repeating it, and leaves it to expire. */
        void retire() {
            synchronized (Announcements.this) {
                if (!changed) {
                    items.remove(address.toString(), this);
                }
            }
        }

        /** Why the broker has not taken it, if so. */
        Optional<String> refusal() {
            synchronized (Announcements.this) {
                return refusal;
            }
        }

        long ageMillis() {
            return NANOSECONDS.toMillis(System.nanoTime() - born);
        }

        private boolean isDue(long now) {
            // What was refused may also end the connection, so it waits for its time.
            long pause = asked && refusal.isEmpty() ? 1 : pauseSeconds;
            return changed || (underWay == 0 && now - sent >= SECONDS.toNanos(pause));
        }

        private void send() {
            Link.Session current = link.session();
            if (current == null) {
                return;
            }
            long share = Math.ceilDiv((long) items.size() * (HEAD_BYTES + payload.length), BYTES_A_SECOND);
            pauseSeconds = Math.min(changed ? FIRST_PAUSE_SECONDS : 2 * pauseSeconds, address.kind().pauseSeconds);
            pauseSeconds = address.kind() == Address.Kind.BRIDGE ? pauseSeconds : Math.max(pauseSeconds, share);
            // With QoS 0, repeats take no room in the queue of a bridge that is away.
            boolean isRepeat = !changed && refusal.isEmpty();
            List<String> properties =
                    List.of(Packets.BRIDGE, link.id, AGE, Long.toString(ageMillis()), REPEAT, isRepeat ? "1" : "0");
            Mqtt5Publish packet = Packets.to(address, payload, properties.toArray(String[]::new))
                    .qos(link.qos(isRepeat ? 0 : 1))
                    .retain(current.limits().isRetainAvailable())
                    .messageExpiryInterval(3 * pauseSeconds + address.kind().lingerSeconds)
                    .build();
            changed = false;
            asked = false;
            sent = System.nanoTime();
            underWay++;
            if (payload.length == 0) {
                items.remove(address.toString(), this);
            }
            Optional<String> objection = link.brokersObjection(payload.length, packet.getTopic());
            if (objection.isPresent()) {
                confirmed(false, objection);
            } else {
                link.publish(packet, failure -> confirmed(isRepeat, failure));
            }
        }

        private void confirmed(boolean isRepeat, Optional<String> failure) {
            synchronized (Announcements.this) {
                underWay--;
                if (!isRepeat) {
                    refusal = failure;
                    failure.ifPresent(
                            reason -> notes.problem("Cannot publish " + address + " at the broker: " + reason));
                }
            }
        }
    }

    Item item(Address.Kind kind, String name) {
        return new Item(link.address(kind, name));
    }

    /** Sends what is due. Returns the session in which everything has been announced. */
    synchronized Link.@Nullable Session tick() {
        Link.Session current = link.session();
        if (current != null) {
            if (!current.equals(session)) {
                session = current;
                askedAll = 0;
                items.values()
                        .forEach(item -> item.changed |= item.refusal.isEmpty() && item.sent - current.since() < 0);
            }
            long now = System.nanoTime();
            items.values().stream().filter(item -> item.isDue(now)).toList().forEach(Item::send);
        }
        return current;
    }

    /** Makes up for the retained messages that a broker without any cannot send after a connect. */
    synchronized void askForAllIfNeeded() {
        if (session != null
                && !session.limits().isRetainAvailable()
                && askedAll < ASK_ALL_MILLIS.size()
                && NANOSECONDS.toMillis(System.nanoTime() - session.since()) >= ASK_ALL_MILLIS.get(askedAll)) {
            askedAll++;
            ask("");
        }
    }

    /** Asks another bridge for the announcement under an MQTT topic, or with an empty one, all bridges for all. */
    void ask(String topic) {
        if (link.isKeepingUp()) {
            link.publish(
                    Packets.to(link.address(Address.Kind.ASK, link.id), topic.getBytes(UTF_8))
                            .build(),
                    _ -> {});
        }
    }

    /** Hears another bridge's {@link #ask}. */
    synchronized void asked(Mqtt5Publish question) {
        if (Packets.size(question) == 0) {
            items.values().forEach(item -> item.asked = true);
        } else {
            Optional.ofNullable(items.get(new String(question.getPayloadAsBytes(), UTF_8)))
                    .ifPresent(item -> item.asked = true);
        }
    }
}
