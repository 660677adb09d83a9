package ecal.net.udp;

import ecal.api.spi.Cursor;
import ecal.api.spi.MessageSink;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Keeps native publishers' messages that have overtaken their registration, which another socket receives. Bounded in
 * time, count and bytes for the whole node; the oldest gives way. Thread-safe.
 */
final class EarlyMessages {
    /** Two of eCAL's default registration periods. */
    private static final long KEEP_NANOS = TimeUnit.SECONDS.toNanos(2);

    private static final int MAX_MESSAGES = 4096;
    private static final long MAX_BYTES = 16 << 20;

    private final ScheduledExecutorService timer;
    private final Deque<Held> held = new ArrayDeque<>(MAX_MESSAGES + 1);
    private long bytes;
    private boolean expiryScheduled;

    private record Held(String topic, long publisher, long arrived, Cursor message) {}

    EarlyMessages(ScheduledExecutorService timer) {
        this.timer = timer;
    }

    synchronized void hold(String topic, Arrival message) {
        if (message.payloadSize > MAX_BYTES) {
            return;
        }
        while (held.size() >= MAX_MESSAGES || bytes + message.payloadSize > MAX_BYTES) {
            removeOldest();
        }
        MemorySegment copy = MemorySegment.ofArray(message.payload().toArray(ValueLayout.JAVA_BYTE))
                .asReadOnly();
        Cursor kept = new Cursor().set(message.clock, message.timeMicros, message.filterId, 0, false, copy);
        held.add(new Held(topic, message.publisher, System.nanoTime(), kept));
        bytes += message.payloadSize;
        if (!expiryScheduled) {
            expire();
        }
    }

    /** Hands over what has arrived from a publisher since a time, and keeps it for the topic's other subscribers. */
    synchronized void replay(String topic, long publisher, long since, MessageSink sink) {
        for (Held each : held) {
            if (each.publisher() == publisher
                    && each.arrived() - since >= 0
                    && each.topic().equals(topic)) {
                sink.enqueue(each.message());
            }
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Nothing in it throws.
    private synchronized void expire() {
        long now = System.nanoTime();
        while (!held.isEmpty() && now - held.getFirst().arrived() >= KEEP_NANOS) {
            removeOldest();
        }
        expiryScheduled = false;
        if (!held.isEmpty()) {
            timer.schedule(this::expire, KEEP_NANOS / 4, TimeUnit.NANOSECONDS);
            expiryScheduled = true;
        }
    }

    private void removeOldest() {
        bytes -= held.removeFirst().message().size;
    }
}
