package ecal.shm.sync;

import ecal.api.spi.Daemons;
import ecal.shm.file.TruncationGuard;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The thread that frees other threads from a lock or event whose peer has stopped or died in the wrong place. */
public final class Watchdog {
    private static final long PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long IDLE_PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final Set<SharedFlag> FLAGS = ConcurrentHashMap.newKeySet();

    private static volatile @Nullable Thread running;

    private final Thread thread =
            Thread.ofPlatform().daemon().name("ecal-shm-watchdog").unstarted(() -> Daemons.repeat(null, this::patrol));
    private volatile boolean stopping;

    private Watchdog() {}

    public static Watchdog start() {
        Watchdog watchdog = new Watchdog();
        running = watchdog.thread;
        watchdog.thread.start();
        return watchdog;
    }

    public void stop() {
        stopping = true;
        LockSupport.unpark(thread);
    }

    static void watch(SharedFlag flag) {
        FLAGS.add(flag);
        if (FLAGS.size() == 2) {
            LockSupport.unpark(running);
        }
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
        // The process's shutdown event is always there, and nobody waits on that.
        LockSupport.parkNanos(FLAGS.size() > 1 ? PERIOD_NANOS : IDLE_PERIOD_NANOS);
        return !stopping;
    }
}
