package ecal.shm.file;

import ecal.api.spi.Daemons;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * Closes the arenas of mappings, at once or later on a thread that exists only while some are waiting.
 *
 * <p>Closing a shared arena visits every thread, and each memory file has a reader thread, so closing many files one by
 * one takes quadratic time. Among many mappings, small ones therefore wait until the closing has died down and its
 * threads have ended. An arena that a native call is using has to wait as well.
 */
final class Unmapper {
    private static final int MANY = 128;
    private static final long SMALL_BYTES = 64 << 10;
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final int MAX_PAUSES = 20;

    private static final AtomicInteger OPEN = new AtomicInteger();
    private static final List<Arena> WAITING = new ArrayList<>();
    private static boolean running;

    private Unmapper() {}

    static void countMapping() {
        OPEN.incrementAndGet();
    }

    static boolean hasMany() {
        return OPEN.get() > MANY;
    }

    static void close(Arena arena, long bytes) {
        boolean amongMany = OPEN.getAndDecrement() > MANY;
        if ((amongMany && bytes <= SMALL_BYTES) || !tryClose(arena)) {
            defer(arena);
        }
    }

    private static synchronized void defer(Arena arena) {
        WAITING.add(arena);
        if (!running) {
            Thread.ofPlatform()
                    .daemon()
                    .name("ecal-shm-unmapper")
                    .start(() -> Daemons.repeat(null, Unmapper::closeWaiting));
            running = true;
        }
    }

    private static boolean closeWaiting() {
        int seen = -1;
        for (int pause = 0; pause < MAX_PAUSES && seen != waiting(); pause++) {
            seen = waiting();
            LockSupport.parkNanos(PAUSE_NANOS);
        }
        for (Arena arena : takeWaiting()) {
            if (!tryClose(arena)) {
                defer(arena);
            }
        }
        return goesOn();
    }

    private static synchronized int waiting() {
        return WAITING.size();
    }

    private static synchronized List<Arena> takeWaiting() {
        List<Arena> taken = List.copyOf(WAITING);
        WAITING.clear();
        return taken;
    }

    private static synchronized boolean goesOn() {
        running = !WAITING.isEmpty();
        return running;
    }

    private static boolean tryClose(Arena arena) {
        try {
            arena.close();
        } catch (IllegalStateException _) {
            // Either in use or closed already, which the scope tells apart.
        }
        return !arena.scope().isAlive();
    }
}
