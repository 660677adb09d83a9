package ecal.api.internal.dispatch;

import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Turn;
import ecal.api.internal.subscribe.Callbacks;
import ecal.api.internal.subscribe.Errand;
import ecal.api.internal.subscribe.Strand;
import ecal.api.internal.time.NodeTime;
import ecal.api.spi.Bell;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a dispatcher's thread does: it goes round its tasks and subscribers, and sleeps when none has work. */
final class Loop implements Strand {
    private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final int MOST_TASKS = 65_536;

    private final NodeRuntime runtime;
    private final boolean ownThread;
    private final Turn turn = new Turn();

    /** Guarded by itself. */
    private final Queue<Runnable> tasks = new ArrayDeque<>();

    private volatile int taskCount;
    private volatile Callbacks<?>[] members = {};
    private volatile boolean signalled;
    private volatile boolean closed;

    /** The thread that is inside {@link #poll}, and its bell if it has one. */
    private volatile @Nullable Thread thread;

    private volatile @Nullable Bell bell;
    private volatile boolean asleep;
    private int lastServed;

    /** The thread that has run it last, or made it. */
    private volatile @Nullable Thread home;

    Loop(NodeRuntime runtime, boolean ownThread) {
        this.ownThread = ownThread;
        home = ownThread ? null : Thread.currentThread();
        this.runtime = runtime;
    }

    synchronized void add(Callbacks<?> member) {
        members = Stream.concat(Arrays.stream(members), Stream.of(member))
                .distinct()
                .toArray(Callbacks<?>[]::new);
        signal();
    }

    boolean isClosed() {
        return closed;
    }

    boolean isCrowded() {
        return taskCount >= MOST_TASKS;
    }

    /** A closed loop has a worker run the task, which must then do no more than tidy up. */
    @Override
    public void execute(Runnable task) {
        synchronized (tasks) {
            if (!closed) {
                tasks.add(task);
                taskCount = tasks.size();
                signal();
                return;
            }
        }
        if (!(task instanceof Errand)) {
            runtime.workers().executeSurely(task);
        }
    }

    @Override
    public void signal() {
        signalled = true;
        if (asleep) {
            Bell own = bell;
            if (own != null) {
                own.ring();
            } else {
                LockSupport.unpark(thread);
            }
        }
    }

    @Override
    public boolean isIdle() {
        return asleep;
    }

    @Override
    public boolean isThisThread() {
        return turn.isHeldByCurrentThread();
    }

    @Override
    public boolean hasOwnThread() {
        return ownThread;
    }

    @Override
    public boolean serveIfUnattended() {
        return !ownThread && thread == null && !isThisThread() && round();
    }

    /** For a thread that waits for a clock's tasks, and would wait for ever if they are its own. */
    void help() {
        if (!Thread.currentThread().equals(home)) {
            return;
        }
        boolean _ = isThisThread() ? runTasks() : serveIfUnattended();
    }

    boolean isNeglected() {
        return taskCount > 0 && !ownThread && thread == null;
    }

    @Override
    public boolean runAndWait(Errand errand, BooleanSupplier givenUp) {
        return errand.await(isThisThread() ? Runnable::run : this, givenUp);
    }

    /** Makes this thread the one that may {@link #poll}, until it leaves. */
    synchronized void enter(@Nullable Bell ownBell) {
        if (thread != null) {
            throw new IllegalStateException("The dispatcher is being run by " + thread + " already");
        }
        bell = ownBell;
        thread = Thread.currentThread();
        home = thread;
        NodeTime.DISPATCHING.set(this);
    }

    synchronized void leave() {
        NodeTime.DISPATCHING.remove();
        thread = null;
        bell = null;
    }

    /** One round, after one wait if there is nothing to do. Returns whether there was something. */
    boolean poll(long timeoutNanos) {
        if (round()) {
            return true;
        }
        return timeoutNanos > 0 && (!sleep(timeoutNanos) || round());
    }

    void close(long deadline) {
        synchronized (tasks) {
            closed = true;
        }
        signal();
        for (Callbacks<?> member : members) {
            member.unset(this);
        }
        for (Runnable task = nextTask(); task != null; task = nextTask()) {
            execute(task);
        }
        turn.awaitFree(deadline);
    }

    private boolean round() {
        signalled = false;
        turn.take();
        try {
            boolean worked = runTasks();
            Callbacks<?>[] all = members;
            for (int i = 0; i < all.length && !closed; i++) {
                if (serve(all[i])) {
                    worked = true;
                    lastServed = i;
                }
            }
            return worked;
        } finally {
            turn.release();
        }
    }

    private boolean runTasks() {
        int count = taskCount;
        for (int i = 0; i < count && !closed; i++) {
            Runnable task = nextTask();
            if (task != null) {
                task.run();
                boolean _ = ownThread && Thread.interrupted();
            }
        }
        return count > 0;
    }

    private @Nullable Runnable nextTask() {
        synchronized (tasks) {
            Runnable task = tasks.poll();
            taskCount = tasks.size();
            return task;
        }
    }

    /** Time is shared, and not turns, or a slow callback would set the rate of a quick one. */
    private boolean serve(Callbacks<?> member) {
        if (!member.serveOne(this)) {
            if (!member.belongsTo(this)) {
                remove(member);
            }
            return false;
        }
        long end = System.nanoTime() + SLICE_NANOS;
        while (end - System.nanoTime() > 0 && member.serveOne(this)) {
            /* The condition does the work. */
        }
        return true;
    }

    private synchronized void remove(Callbacks<?> member) {
        members = Arrays.stream(members)
                .filter(other -> !other.equals(member) || other.belongsTo(this))
                .toArray(Callbacks<?>[]::new);
    }

    /** Returns false if it has found a message instead. */
    private boolean sleep(long nanos) {
        Bell own = bell;
        int ticket = own == null ? 0 : own.ticket();
        if (!prepareToSleep(own)) {
            return false;
        }
        asleep = true;
        try {
            if (signalled || closed) {
                return true;
            }
            if (own != null) {
                own.await(ticket, nanos);
            } else {
                LockSupport.parkNanos(nanos);
            }
            return true;
        } finally {
            asleep = false;
        }
    }

    private boolean prepareToSleep(@Nullable Bell own) {
        turn.take();
        try {
            Callbacks<?>[] all = members;
            for (int i = 0; i < all.length && !closed; i++) {
                // Only the topic that had the last message is worth a spin.
                if (all[i].serveUnlessAsleep(this, i == lastServed, own)) {
                    return false;
                }
            }
            return true;
        } finally {
            turn.release();
        }
    }
}
