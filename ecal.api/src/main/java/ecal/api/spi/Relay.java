package ecal.api.spi;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks that may block, but seldom do. While they are quick, one thread runs them in a row, and no other is woken. One
 * that takes long keeps its thread, and another thread goes on with the rest. Thread-safe.
 */
public final class Relay implements Executor {
    /** After a task that took longer, the next gets a thread to itself at once. */
    private static final long QUICK_NANOS = TimeUnit.MICROSECONDS.toNanos(100);

    private final Watch watch;
    private final Runnable run = this::run;
    private final Deque<Runnable> tasks = new ArrayDeque<>();
    private @Nullable Runnable whenIdle;
    private volatile @Nullable Thread runner;
    private volatile boolean cautious;
    private boolean starting;
    private boolean watched;
    private long begun;
    private long begunAtLastLook;

    /** Finds the relays of a node whose task has been running for a millisecond or two. It rests while none has work. */
    public static final class Watch {
        private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

        private final Executor threads;
        private final Set<Relay> relays = ConcurrentHashMap.newKeySet();
        private final AtomicBoolean running = new AtomicBoolean();

        /** The executor must have a thread for each task. */
        public Watch(Executor threads) {
            this.threads = threads;
        }

        private void add(Relay relay) {
            relays.add(relay);
            if (!running.getAndSet(true)) {
                threads.execute(() -> Daemons.repeat(null, this::tick));
            }
        }

        private boolean tick() {
            LockSupport.parkNanos(TICK_NANOS);
            relays.forEach(Relay::inspect);
            if (!relays.isEmpty()) {
                return true;
            }
            running.set(false);
            return !relays.isEmpty() && !running.getAndSet(true);
        }
    }

    /** Creates a relay without a thread. */
    public Relay(Watch watch) {
        this.watch = watch;
    }

    @Override
    public void execute(Runnable task) {
        synchronized (this) {
            tasks.add(task);
        }
        proceed();
    }

    /** Sets the one task that waits for more work, such as by reading a socket. It runs once, after all others. */
    public void whenIdle(Runnable task) {
        synchronized (this) {
            whenIdle = task;
        }
        proceed();
    }

    /** Whether this thread goes on with the other tasks after its present one. */
    public boolean isRunner() {
        return Thread.currentThread().equals(runner);
    }

    /** Has another thread go on at once, if this is the runner and about to block. */
    public void handOver() {
        synchronized (this) {
            if (!isRunner()) {
                return;
            }
            runner = null;
        }
        proceed();
    }

    private void proceed() {
        boolean start;
        boolean enlist;
        synchronized (this) {
            start = runner == null && !starting && hasWork();
            starting |= start;
            enlist = !watched && hasWork() && (!start || !tasks.isEmpty());
            watched |= enlist;
        }
        if (start) {
            watch.threads.execute(run);
        }
        if (enlist) {
            watch.add(this);
        }
    }

    private void run() {
        synchronized (this) {
            starting = false;
            runner = Thread.currentThread();
        }
        try {
            while (runNext()) {
                // The program's code may leave the flag set, which would end every wait.
                boolean _ = Thread.interrupted();
            }
        } finally {
            handOver();
        }
    }

    private boolean runNext() {
        Runnable task;
        boolean waits;
        synchronized (this) {
            if (!isRunner() || !hasWork()) {
                return false;
            }
            begun++;
            waits = tasks.isEmpty();
            task = waits ? whenIdle : tasks.remove();
            whenIdle = waits ? null : whenIdle;
        }
        if (!waits && cautious) {
            handOver();
        }
        long start = System.nanoTime();
        if (task != null) {
            task.run();
        }
        cautious = waits ? cautious : System.nanoTime() - start > QUICK_NANOS;
        return true;
    }

    private void inspect() {
        synchronized (this) {
            boolean stands = begun == begunAtLastLook;
            begunAtLastLook = begun;
            if (stands && !hasWork()) {
                watched = false;
                watch.relays.remove(this);
            }
            if (!stands || !hasWork() || starting) {
                return;
            }
            cautious = true;
            runner = null;
        }
        proceed();
    }

    private boolean hasWork() {
        return whenIdle != null || !tasks.isEmpty();
    }
}
