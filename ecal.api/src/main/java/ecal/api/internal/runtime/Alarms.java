package ecal.api.internal.runtime;

import ecal.api.spi.Daemons;
import ecal.api.spi.NodeContext;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A node's one queue of timers, pauses and deadlines. Its times are those of a {@link Stopwatch}. Thread-safe. */
public final class Alarms {
    /** Orders the alarms of one instant, across the nodes of a clock. */
    private static final AtomicLong CREATED = new AtomicLong();

    /** How often a thread that waits for tasks sees whether it is the one to run them. */
    static final long HELP_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    /** One for each dispatcher, which runs its tasks if they are the calling thread's to run. */
    public final List<Runnable> helpers = new CopyOnWriteArrayList<>();

    private final NodeContext node;
    private final NodeClock clock;
    private final Stopwatch watch;
    private final Queue<Alarm> queue = new PriorityQueue<>(
            Comparator.<Alarm>comparingLong(alarm -> alarm.due).thenComparingLong(alarm -> alarm.rank));
    private @Nullable Thread thread;
    private int tasks;
    private boolean closed;

    /** Something that is due at a time. It is in the queue at most once. */
    public abstract static class Alarm {
        private final long rank = CREATED.getAndIncrement();
        private long due;

        /** Under the queue's lock, so it must not block or run user code. */
        protected abstract void ring(long now);
    }

    /** The first alarm, and how far off it is. */
    record Next(Alarms queue, long nanos, long rank) {}

    Alarms(NodeContext node, NodeClock clock) {
        this.node = node;
        this.clock = clock;
        watch = new Stopwatch(clock);
    }

    /** Reads the clock, which may be the program's code. */
    public synchronized long now() {
        return watch.advance();
    }

    /** The same where no user code may run. While an alarm is set, it is at most a millisecond behind. */
    public long recently() {
        return watch.isPolling() ? watch.lastCount() : now();
    }

    public synchronized void set(Alarm alarm, long due) {
        if (closed) {
            return;
        }
        if (thread == null) {
            thread = Daemons.start("ecal-timers", node, this::serve);
        }
        alarm.due = due;
        queue.add(alarm);
        if (alarm.equals(queue.peek()) && !watch.isInLockstep() && watch.realNanosUntil(due) != Long.MAX_VALUE) {
            LockSupport.unpark(thread);
        }
    }

    public synchronized void cancel(Alarm alarm) {
        queue.remove(alarm);
    }

    /** Counts a task that an alarm has started in, or with -1 out. A simulated clock waits for those. */
    public synchronized void countTask(int sign) {
        tasks += sign;
        if (tasks == 0) {
            notifyAll();
        }
    }

    /** The change counts as no time. */
    public synchronized void setClock(InstantSource source) {
        watch.advance();
        if (clock.custom() instanceof SteppedClock former) {
            former.users.remove(this);
        }
        clock.set(source);
        if (clock.custom() instanceof SteppedClock stepped) {
            stepped.users.add(this);
        }
        clockChanged();
    }

    /** A stepped clock has jumped or changed its speed. */
    synchronized void clockChanged() {
        watch.advance();
        LockSupport.unpark(thread);
    }

    /** Waits until no task runs, and returns null if there is no alarm or the thread is interrupted. */
    @Nullable
    Next awaitNext() {
        for (long wait = 0; !Thread.currentThread().isInterrupted(); wait = HELP_NANOS) {
            synchronized (this) {
                if (Waiting.on(this, () -> tasks == 0 || closed, wait)) {
                    Alarm first = queue.peek();
                    return first == null ? null : new Next(this, Math.max(0, first.due - watch.advance()), first.rank);
                }
            }
            help();
        }
        return null;
    }

    void help() {
        helpers.forEach(Runnable::run);
    }

    /** Returns whether an alarm was due. */
    synchronized boolean ringFirst() {
        long now = watch.advance();
        boolean isDue = !queue.isEmpty() && queue.element().due <= now;
        if (isDue) {
            queue.remove().ring(now);
        }
        return isDue;
    }

    public synchronized void close() {
        closed = true;
        queue.clear();
        if (clock.custom() instanceof SteppedClock stepped) {
            stepped.users.remove(this);
        }
        notifyAll();
        LockSupport.unpark(thread);
    }

    private boolean serve() {
        long pause;
        synchronized (this) {
            if (closed) {
                return false;
            }
            if (queue.isEmpty() || watch.isInLockstep()) {
                pause = Long.MAX_VALUE;
            } else {
                pause = ringFirst() ? 0 : watch.realNanosUntil(queue.element().due);
            }
        }
        LockSupport.parkNanos(pause);
        return true;
    }
}
