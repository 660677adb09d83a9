package ecal.mqtt;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import java.lang.foreign.MemorySegment;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One topic of another site. It queues what the socket's thread brings, and publishes that on a virtual thread. Thread-safe. */
final class IncomingTopic {
    /** A type travels on another MQTT topic than its messages, and may have to be asked for. */
    private static final long TYPE_WAIT_NANOS = TimeUnit.SECONDS.toNanos(5);

    private static final long FIRST_ASK_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long LONGEST_ASK_NANOS = TimeUnit.SECONDS.toNanos(30);
    private static final long REST_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** {@code stamp} is null if another client than a bridge has sent it. */
    record Message(@Nullable Stamp stamp, long arrival, MemorySegment payload) {}

    final Counts counts = new Counts();
    /** False while only a bookmark tells of it, which is left to expire if the topic has ended. */
    volatile boolean isHeard;

    private final Site site;
    private final Address address;
    private final String name;
    /** Since when this bridge would have heard of the topic. */
    private final long joined;

    private final Announcements.Item bookmark;
    private final Allowance descriptors;
    private final Buffer<Message>.Lane lane;
    private final RateLimit rateLimit;
    private final Numbering numbering = new Numbering();
    private final Outlets outlets;
    /** By their ids. They outlast their announcement, for the messages that are still on their way. */
    private Map<String, DataType> types = Map.of();

    private List<DataType> announced = List.of();
    private long announcedUntil;
    private long nextAsk = System.nanoTime();
    private long askPause = FIRST_ASK_NANOS;
    private boolean working;
    private boolean sending;
    private boolean changed;
    private boolean closed;

    IncomingTopic(Site site, Address address, Buffer<Message> buffer, Allowance descriptors, long joined) {
        this.site = site;
        this.address = address;
        this.joined = joined;
        this.descriptors = descriptors;
        name = site.options().localName(address);
        if (Math.max(name.getBytes(UTF_8).length, address.site().getBytes(UTF_8).length)
                > site.ecal().configuration().limits().nameBytes()) {
            throw new IllegalArgumentException("its name is beyond java.limits.name_bytes");
        }
        bookmark = site.announcements().item(Address.Kind.SEEN, Escapes.level(address.site()) + "/" + address.name());
        rateLimit = site.options().rateLimit(address.name());
        outlets = new Outlets(site, name, address.site());
        lane = buffer
        .new Lane(
                counts, "The subscribers of '" + name + "' are too slow for the bridge's buffer, so messages are lost");
    }

    synchronized void announced(List<DataType> current, long expiry) {
        announcedUntil = expiry;
        if (current.equals(announced)) {
            return;
        }
        Map<String, DataType> known = new LinkedHashMap<>();
        current.forEach(type -> known.put(TypeList.id(type), type));
        types.entrySet().stream()
                .limit(OutgoingTopic.MAX_TYPES - known.size())
                .forEach(old -> known.putIfAbsent(old.getKey(), old.getValue()));
        descriptors.exchange(types.values(), known.values());
        types = known;
        askPause = FIRST_ASK_NANOS;
        nextAsk = System.nanoTime();
        announced = List.copyOf(current);
        changed = true;
        wake();
    }

    synchronized void counted(Mqtt5Publish packet) {
        if (Packets.size(packet) > 0) {
            String count = Packets.size(packet) > 18 ? "" : new String(packet.getPayloadAsBytes(), US_ASCII);
            String bridge = Packets.property(packet, Packets.BRIDGE).orElse("");
            if (!count.matches("\\d+") || bridge.length() > 64) {
                throw new IllegalArgumentException("it is not a count");
            }
            // The age in a retained count is out of date, and what was there when we joined is older than we are.
            boolean isFromBefore = packet.isRetain() && System.nanoTime() - joined < TYPE_WAIT_NANOS;
            meet(
                    bridge,
                    Long.parseLong(count),
                    Packets.number(packet, Announcements.AGE)
                            .filter(_ -> !isFromBefore)
                            .orElse(Stamp.UNKNOWN_AGE));
            missed(numbering.count(bridge, Long.parseLong(count)));
        }
    }

    synchronized void receive(Mqtt5Publish packet) {
        Stamp stamp = Packets.property(packet, Stamp.PROPERTY).map(Stamp::parse).orElse(null);
        if (stamp != null) {
            if (stamp.bridge().equals(site.link().id)) {
                return;
            }
            meet(stamp.bridge(), Math.max(0, stamp.number() - 1), stamp.ageMillis());
            if (numbering.isRepeat(stamp.bridge(), stamp.number())) {
                return;
            }
            missed(numbering.message(stamp.bridge(), stamp.number()));
        }
        long now = System.nanoTime();
        if (Packets.size(packet) > site.options().messageBytes) {
            lose("it is larger than the bridge's limit of " + site.options().messageBytes + " bytes");
        } else if (rateLimit.admits(now)) {
            lane.add(new Message(
                    stamp, now, packet.getPayload().map(MemorySegment::ofBuffer).orElse(MemorySegment.NULL)));
            wake();
        } else {
            counts.skipped.incrementAndGet();
        }
    }

    synchronized void resume(Mqtt5Publish packet) {
        numbering.resume(packet.getPayloadAsBytes());
    }

    /** Leaves how far it has counted at the broker, for the next run of this site's bridge. */
    synchronized void saveBookmark() {
        if (isHeard) {
            bookmark.set(numbering.bookmark());
        }
    }

    /** Has publishers closed that are no longer needed. */
    synchronized void tick() {
        if (System.nanoTime() - announcedUntil > 0) {
            announced = List.of();
        }
        if (!working && outlets.hasSurplus(announced)) {
            changed = true;
            wake();
        }
    }

    synchronized boolean isDrained() {
        return !sending && lane.isEmpty();
    }

    synchronized boolean closeIfUnused() {
        if (!working && announced.isEmpty() && outlets.isEmpty()) {
            closed = true;
            descriptors.exchange(types.values(), List.of());
            bookmark.retire();
        }
        return closed;
    }

    void close() {
        synchronized (this) {
            closed = true;
            lane.abandon();
            notifyAll();
        }
        outlets.close();
    }

    private void wake() {
        if (working) {
            notifyAll();
        } else if (!closed) {
            working = true;
            Thread.ofVirtual().name("ecal-mqtt-in").start(this::work);
        }
    }

    private void work() {
        while (awaitWork()) {
            List<DataType> current = takeChange();
            if (current != null) {
                outlets.keep(current);
            }
            Message message = lane.poll();
            if (message != null) {
                publish(message);
            }
        }
    }

    /** Returns false once the thread is no longer needed. */
    private synchronized boolean awaitWork() {
        sending = false;
        await(() -> changed || !lane.isEmpty(), System.nanoTime() + REST_NANOS);
        working = !closed && (changed || !lane.isEmpty());
        sending = working;
        return working;
    }

    private synchronized @Nullable List<DataType> takeChange() {
        boolean was = changed;
        changed = false;
        return was ? announced : null;
    }

    private void publish(Message message) {
        try {
            Stamp stamp = message.stamp();
            SendResult result = outlets.send(
                    typeOf(message),
                    message.payload(),
                    stamp == null
                            ? SendOptions.defaults()
                            : SendOptions.defaults().timeMicros(stamp.timeMicros()));
            if (result.wasSent()) {
                counts.passed.incrementAndGet();
            } else if (result == SendResult.NO_SUBSCRIBERS) {
                counts.skipped.incrementAndGet();
            } else {
                lose(result == SendResult.CLOSED ? "the bridge is closed" : "a subscriber had no room in time");
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            lose(String.valueOf(e.getMessage()));
        }
    }

    private synchronized DataType typeOf(Message message) {
        Stamp stamp = message.stamp();
        if (stamp == null) {
            return announced.size() == 1 ? announced.getFirst() : DataType.NONE;
        }
        long deadline = message.arrival() + TYPE_WAIT_NANOS;
        BooleanSupplier isKnown = () -> types.containsKey(stamp.type());
        while (!isKnown.getAsBoolean() && !closed && deadline - System.nanoTime() > 0) {
            if (System.nanoTime() - nextAsk >= 0) {
                site.announcements().ask(address.as(Address.Kind.TYPE).toString());
                nextAsk = System.nanoTime() + askPause;
                askPause = Math.min(2 * askPause, LONGEST_ASK_NANOS);
            }
            await(isKnown, nextAsk - deadline < 0 ? nextAsk : deadline);
        }
        DataType type = types.get(stamp.type());
        if (type == null) {
            throw new EcalException(
                    "its type has not arrived; the broker must let both bridges use ecal/SITE/type/#, and the type's descriptor must fit the limits for a message");
        }
        return type;
    }

    private synchronized void await(BooleanSupplier condition, long deadline) {
        try {
            while (!closed && !condition.getAsBoolean() && deadline - System.nanoTime() > 0) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    /** Decides from where to count a bridge's messages. All are due here unless it had the topic before we joined. */
    private void meet(String bridge, long earlier, long ageMillis) {
        if (!numbering.knows(bridge)) {
            boolean areDue =
                    numbering.isResumed() || ageMillis < TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - joined);
            numbering.start(bridge, areDue ? 0 : earlier);
            if (!areDue && earlier > 0) {
                site.notes()
                        .problem("Joined '" + name + "' after " + earlier
                                + " messages, which neither arrive nor count as lost");
            }
        }
    }

    private void missed(long count) {
        counts.lost.addAndGet(count);
        if (count > 0) {
            site.notes().problem("Messages of '" + name + "' were lost at their site or at the broker");
        }
    }

    private void lose(String reason) {
        counts.lost.incrementAndGet();
        site.notes().problem("A message of '" + name + "' from the broker is lost: " + reason);
    }
}
