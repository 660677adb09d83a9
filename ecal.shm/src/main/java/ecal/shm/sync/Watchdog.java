package ecal.shm.sync;

import ecal.api.spi.Daemons;
import ecal.shm.file.TruncationGuard;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The thread that frees other threads from a lock or event whose peer has stopped or died in the wrong place. */
public final class Watchdog {
    private static final long PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final Set<SharedFlag> FLAGS = ConcurrentHashMap.newKeySet();

    private final Thread thread =
            Thread.ofPlatform().daemon().name("ecal-shm-watchdog").unstarted(() -> Daemons.repeat(null, this::patrol));
    private volatile boolean stopping;

    private Watchdog() {}

    public static Watchdog start() {
        Watchdog watchdog = new Watchdog();
        watchdog.thread.start();
        return watchdog;
    }

    public void stop() {
        stopping = true;
        LockSupport.unpark(thread);
    }

    static void watch(SharedFlag flag) {
        FLAGS.add(flag);
    }

    static void forget(SharedFlag flag) {
        FLAGS.remove(flag);
    }

    private boolean patrol() {
        TruncationGuard.patrol();
        long now = System.nanoTime();
        for (SharedFlag flag : FLAGS) {
            try {
                flag.inspect(now);
            } catch (IllegalStateException _) {
                // Closed just now, so nobody is caught in it.
            }
        }
        LockSupport.parkNanos(PERIOD_NANOS);
        return !stopping;
    }
}
