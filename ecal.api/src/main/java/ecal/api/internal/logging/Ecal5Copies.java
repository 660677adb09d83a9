package ecal.api.internal.logging;

import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.spi.LogCarrier;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;

/**
 * Repeats log entries in the form of eCAL 5, for as long as such a process is heard. The first entries of a node come
 * before it can have heard one, so they are held for a moment. Thread-safe.
 */
final class Ecal5Copies {
    private static final long HOLD_NANOS = TimeUnit.SECONDS.toNanos(3);
    private static final int MOST_HELD = 256;

    private final NodeRuntime runtime;
    private final LogCarrier carrier;
    private final long started = System.nanoTime();
    private final Queue<Entry> held = new ArrayDeque<>();
    private volatile long wantedUntil = started;
    private volatile boolean holding = true;

    Ecal5Copies(NodeRuntime runtime, LogCarrier carrier) {
        this.runtime = runtime;
        this.carrier = carrier;
    }

    /** Never blocks. */
    void noticeProcess() {
        wantedUntil = System.nanoTime()
                + runtime.configuration().registration().timeout().toNanos();
        if (holding) {
            runtime.workers().execute(this::release);
        }
    }

    synchronized void add(Entry entry) {
        long now = System.nanoTime();
        if (wantedUntil - now > 0) {
            release();
            carrier.sendBare(EntryFormat.encodeCopy(entry));
        } else if (now - started > HOLD_NANOS) {
            release();
        } else if (held.size() < MOST_HELD) {
            held.add(entry);
        }
    }

    private synchronized void release() {
        holding = false;
        if (System.nanoTime() - started <= HOLD_NANOS) {
            held.forEach(entry -> carrier.sendBare(EntryFormat.encodeCopy(entry)));
        }
        held.clear();
    }
}
