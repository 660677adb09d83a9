package ecal.mqtt;

import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5PublishResult;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The packets that the client holds, and sends again on each connection. One that is too large for the broker or the link would
 * end them all, so the largest is given up once it has outlasted two. Thread-safe.
 */
final class Unconfirmed {
    private static final int MAX_CONNECTIONS = 2;

    private record Waiting(long order, Consumer<Optional<String>> outcome, int suspicions) {}

    private final IdentityHashMap<Mqtt5Publish, Waiting> packets = new IdentityHashMap<>();
    private long added;

    synchronized void add(Mqtt5Publish packet, Consumer<Optional<String>> outcome) {
        packets.put(packet, new Waiting(added++, outcome, 0));
    }

    synchronized int size() {
        return packets.size();
    }

    synchronized void connectionEnded() {
        packets.keySet().stream()
                .filter(packet -> !isGivenUp(packet))
                .max(Comparator.comparingInt(Packets::size)
                        .thenComparingLong(packet ->
                                -Objects.requireNonNull(packets.get(packet)).order()))
                .ifPresent(suspect -> packets.computeIfPresent(
                        suspect, (_, old) -> new Waiting(old.order(), old.outcome(), old.suspicions() + 1)));
    }

    synchronized boolean isGivenUp(Mqtt5Publish packet) {
        Waiting waiting = packets.get(packet);
        return waiting != null && waiting.suspicions() >= MAX_CONNECTIONS;
    }

    void settle(Mqtt5PublishResult result) {
        Waiting waiting;
        synchronized (this) {
            waiting = packets.remove(result.getPublish());
        }
        if (waiting != null) {
            waiting.outcome().accept(result.getError().map(Refusals::reason));
        }
    }
}
