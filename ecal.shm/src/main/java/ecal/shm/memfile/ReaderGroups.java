package ecal.shm.memfile;

import ecal.api.core.EntityId;
import ecal.api.spi.MessageSink;
import ecal.api.spi.Peer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The reader groups of this JVM. Setting an event wakes one waiter, so all nodes must share one reader for each file. */
public final class ReaderGroups {
    private static final long DEPARTURE_WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(200);
    private static final Map<Key, ReaderGroup> GROUPS = new ConcurrentHashMap<>();

    private record Key(EntityId publisher, String reader) {}

    private ReaderGroups() {}

    /**
     * Waits for the readers that were told to stop. An exiting JVM would freeze them, perhaps holding a mutex that the
     * publisher needs. The wait is bounded, because one may be in a callback that never returns.
     */
    public static void awaitDepartures() {
        long deadline = System.nanoTime() + DEPARTURE_WAIT_NANOS;
        while (GROUPS.values().stream().anyMatch(ReaderGroup::isStoppingOnAnotherThread)
                && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(PAUSE_NANOS);
        }
    }

    static ReaderGroup join(Peer publisher, String reader, MessageSink sink) {
        Key key = new Key(publisher.id(), reader);
        while (true) {
            ReaderGroup group =
                    GROUPS.computeIfAbsent(key, _ -> new ReaderGroup(publisher, reader, () -> GROUPS.remove(key)));
            if (group.tryJoin(sink)) {
                return group;
            }
        }
    }
}
