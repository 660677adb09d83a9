package ecal.tools.foxglove;

import ecal.tools.payload.Json;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.java_websocket.WebSocketImpl;
import org.java_websocket.exceptions.WebsocketNotConnectedException;
import org.java_websocket.framing.CloseFrame;
import org.jspecify.annotations.Nullable;

/** One connection, with its subscriptions. Sending never waits, and what is queued for it is bounded. Thread-safe. */
final class Viewer {
    private static final long BACKLOG_BYTES = 16 << 20;
    /** Announcements cannot be dropped, so a viewer that is this far behind is disconnected instead. */
    private static final long HOPELESS_BYTES = 96 << 20;

    private static final int FRAME_OVERHEAD = 256;
    private static final long RECOUNT_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
    private static final long REMIND_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final byte MESSAGE = 1;
    private static final byte TIME = 2;

    /** By the id of the feed, the id that the viewer has chosen. */
    final Map<Integer, Integer> subscriptions = new ConcurrentHashMap<>();

    private final WebSocketImpl socket;
    private final Map<String, Long> warned = new HashMap<>();
    /** At least what is queued. The library has no count, and adding its queue up takes time. */
    private long queued;

    private long counted = System.nanoTime() - RECOUNT_NANOS;
    private long dropped;
    private long droppedTold;

    Viewer(WebSocketImpl socket) {
        this.socket = socket;
    }

    boolean isOpen() {
        return socket.isOpen();
    }

    /** A message that is too large for the backlog fits when little else waits. */
    synchronized boolean hasRoom(long size) {
        if (queued + size > BACKLOG_BYTES
                && (socket.outQueue.isEmpty() || System.nanoTime() - counted > RECOUNT_NANOS)) {
            queued = socket.outQueue.stream()
                    .mapToLong(frame -> FRAME_OVERHEAD + (long) frame.capacity())
                    .sum();
            counted = System.nanoTime();
        }
        return queued + size <= BACKLOG_BYTES || (size > BACKLOG_BYTES / 2 && queued <= BACKLOG_BYTES / 2);
    }

    synchronized void message(Feed feed, long nanos, MemorySegment payload) {
        Integer subscription = subscriptions.get(feed.id);
        if (subscription != null && hasRoom(payload.byteSize())) {
            send(frame(MESSAGE, Integer.BYTES + Long.BYTES + (int) payload.byteSize())
                    .putInt(subscription)
                    .putLong(nanos)
                    .put(payload.asByteBuffer()));
        } else if (subscription != null) {
            dropped++;
        }
    }

    synchronized void missed(long count) {
        dropped += count;
    }

    synchronized void time(long nanos) {
        if (hasRoom(0)) {
            send(frame(TIME, Long.BYTES).putLong(nanos));
        }
    }

    synchronized void tell(@Nullable Object... namesAndValues) {
        String json = Json.write(Json.object(namesAndValues));
        queue(json.length(), () -> socket.send(json));
    }

    /** Says a thing of one kind at most every few seconds. */
    synchronized void warn(String kind, String text) {
        warned.values().removeIf(time -> System.nanoTime() - time > REMIND_NANOS);
        if (hasRoom(0) && warned.putIfAbsent(kind, System.nanoTime()) == null) {
            tell("op", "status", "level", 1, "id", kind, "message", text);
        }
    }

    /** Counts a frame that cannot be dropped. */
    synchronized void queue(long size, Runnable sending) {
        if (!hasRoom(0) && queued > HOPELESS_BYTES) {
            socket.closeConnection(CloseFrame.POLICY_VALIDATION, "The viewer does not read");
            return;
        }
        queued += FRAME_OVERHEAD + size;
        try {
            sending.run();
        } catch (WebsocketNotConnectedException _) {
            // The server is about to hear of that.
        }
    }

    synchronized void tick() {
        if (dropped > 0
                && hasRoom(BACKLOG_BYTES / 2)
                && (droppedTold == 0 || System.nanoTime() - droppedTold > REMIND_NANOS)) {
            tell(
                    "op",
                    "status",
                    "level",
                    1,
                    "id",
                    "dropped",
                    "message",
                    dropped + " messages were dropped, because they came faster than they were taken");
            dropped = 0;
            droppedTold = System.nanoTime();
        }
    }

    private void send(ByteBuffer frame) {
        queue(frame.capacity(), () -> socket.send(frame.flip()));
    }

    private static ByteBuffer frame(byte opcode, int size) {
        return ByteBuffer.allocate(1 + size).order(ByteOrder.LITTLE_ENDIAN).put(opcode);
    }
}
