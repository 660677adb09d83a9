package ecal.tools.foxglove;

import ecal.tools.payload.Json;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.java_websocket.WebSocketImpl;
import org.jspecify.annotations.Nullable;

/** One connection, with its subscriptions. Sending never waits. Thread-safe. */
final class Viewer {
    private static final long REMIND_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final int MAX_TOPICS_NAMED = 10;
    private static final byte MESSAGE = 1;
    private static final byte TIME = 2;

    /** By the id of the feed. */
    final Map<Integer, Subscription> subscriptions = new ConcurrentHashMap<>();

    private final WebSocketImpl socket;
    private final Outbox outbox;
    private final Map<String, Long> saidAt = new HashMap<>();
    /** By topic, since it has connected: the viewer shows only the last status of a kind. */
    private final Map<String, Long> dropped = new HashMap<>();

    private boolean hasUntoldDrops;

    Viewer(WebSocketImpl socket, Budget budget) {
        this.socket = socket;
        outbox = new Outbox(socket, budget);
        budget.join(outbox);
    }

    boolean isOpen() {
        return socket.isOpen();
    }

    /** Returns false if there is no room for it now. */
    boolean message(int subscription, long nanos, MemorySegment payload) {
        int size = Integer.BYTES + Long.BYTES + (int) payload.byteSize();
        return outbox.offer(
                size,
                () -> socket.send(frame(MESSAGE, size)
                        .putInt(subscription)
                        .putLong(nanos)
                        .put(payload.asByteBuffer())
                        .flip()));
    }

    void time(long nanos) {
        outbox.offer(
                Long.BYTES,
                () -> socket.send(frame(TIME, Long.BYTES).putLong(nanos).flip()));
    }

    void tell(@Nullable Object... namesAndValues) {
        String json = Json.write(Json.object(namesAndValues));
        outbox.put(json.length(), () -> socket.send(json));
    }

    /** Says a thing of one kind at most once a second, however much waits. Returns whether it did. */
    boolean warn(String kind, String text) {
        boolean due = isDue(kind);
        if (due) {
            tell("op", "status", "level", 1, "id", kind, "message", text);
        }
        return due;
    }

    void refuse(String reason) {
        String json =
                Json.write(Json.object("op", "status", "level", 2, "message", "A request was refused: " + reason));
        answer(json.length(), () -> socket.send(json));
    }

    /** A viewer that asks without reading gets only an answer a second. */
    void answer(long size, Runnable sending) {
        if (!outbox.offer(size, sending) && isDue("answer")) {
            outbox.put(size, sending);
        }
    }

    synchronized void missed(String topic, long count) {
        if (count > 0) {
            dropped.merge(topic, count, Long::sum);
            hasUntoldDrops = true;
        }
    }

    synchronized void tick() {
        hasUntoldDrops = hasUntoldDrops && !warn("dropped", describeDrops());
    }

    private String describeDrops() {
        return dropped.values().stream().mapToLong(Long::longValue).sum()
                + " messages were dropped so far, because they came faster than they were taken: "
                + dropped.entrySet().stream()
                        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                        .limit(MAX_TOPICS_NAMED)
                        .map(topic -> topic.getValue() + " of '" + topic.getKey() + "'")
                        .collect(Collectors.joining(", ", "", dropped.size() > MAX_TOPICS_NAMED ? ", ..." : ""));
    }

    private synchronized boolean isDue(String kind) {
        saidAt.values().removeIf(time -> System.nanoTime() - time > REMIND_NANOS);
        return saidAt.putIfAbsent(kind, System.nanoTime()) == null;
    }

    private static ByteBuffer frame(byte opcode, int size) {
        return ByteBuffer.allocate(1 + size).order(ByteOrder.LITTLE_ENDIAN).put(opcode);
    }
}
