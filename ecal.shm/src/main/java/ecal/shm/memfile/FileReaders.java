package ecal.shm.memfile;

import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeContext;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The readers of this JVM. Setting an event wakes one waiter, so all nodes must share one reader for each file. */
public final class FileReaders {
    private static final long DEPARTURE_WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(200);
    private static final Map<EventNames, FileReader> CURRENT = new HashMap<>();
    private static final Set<FileReader> RUNNING = ConcurrentHashMap.newKeySet();

    private FileReaders() {}

    /**
     * Waits for the readers that have lost their last subscriber. An exiting JVM would freeze them, perhaps holding a
     * mutex that the publisher needs. The wait is bounded, because one may be in a callback that never returns.
     */
    public static void awaitDepartures() {
        long deadline = System.nanoTime() + DEPARTURE_WAIT_NANOS;
        while (RUNNING.stream().anyMatch(FileReader::isEndingOnAnotherThread) && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(PAUSE_NANOS);
        }
    }

    static synchronized FileReader join(NodeContext node, EventNames events, boolean javaPublisher, MessageSink sink) {
        FileReader reader = CURRENT.get(events);
        if (reader == null || !reader.tryJoin(sink)) {
            reader = new FileReader(node, new FileConnection(node, events, javaPublisher), sink);
            CURRENT.put(events, reader);
            RUNNING.add(reader);
            reader.start();
        }
        return reader;
    }

    static synchronized void ended(EventNames events, FileReader reader) {
        CURRENT.remove(events, reader);
        RUNNING.remove(reader);
    }
}
