package ecal.api.internal.time;

import ecal.api.core.EcalException;
import ecal.api.core.Handle;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Turn;
import ecal.api.internal.runtime.Waiting;
import ecal.api.internal.topic.NodeMember;
import ecal.api.spi.Daemons;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;

/** Runs a task periodically, on a worker thread that it keeps until it is closed. */
final class Timer implements NodeMember, Handle {
    private final NodeRuntime runtime;
    private final Set<NodeMember> members;
    private final Duration period;
    private final Runnable task;
    private final Stopwatch watch;
    private volatile boolean closed;
    private final Turn turn = new Turn();
    private long due;

    Timer(NodeRuntime runtime, Set<NodeMember> members, Duration period, Duration startDelay, Runnable task) {
        if (!period.isPositive() || startDelay.isNegative()) {
            throw new IllegalArgumentException("A timer needs a positive period and a start delay of zero or more, but"
                    + " they were " + period + " and " + startDelay);
        }
        this.runtime = runtime;
        this.members = members;
        this.period = period;
        this.task = Objects.requireNonNull(task, "task");
        due = Waiting.nanos(startDelay);
        watch = new Stopwatch(runtime.clock());
    }

    void open() {
        members.add(this);
        runtime.workers().execute(() -> Daemons.repeat(runtime, this::runWhenDue));
    }

    @Override
    public void close() {
        close(Turn.closeDeadline());
    }

    @Override
    public void close(long deadline) {
        closed = true;
        runtime.sleepers().wakeAll();
        turn.awaitFree(deadline);
        members.remove(this);
    }

    @Override
    public String toString() {
        return "timer with the period " + period;
    }

    private boolean runWhenDue() {
        if (!watch.await(due, runtime.sleepers(), this::isClosed)) {
            return false;
        }
        long periodNanos = Waiting.nanos(period);
        watch.rewind(due);
        watch.rewind(watch.advance() / periodNanos * periodNanos);
        due = periodNanos;
        return runTask();
    }

    private boolean isClosed() {
        // An interrupt would turn every pause of this thread into a spin.
        boolean _ = Thread.interrupted();
        return closed;
    }

    /** Returns false once the timer is closed. */
    private boolean runTask() {
        turn.take();
        try {
            if (!closed) {
                task.run();
            }
        } catch (Throwable failure) {
            runtime.report(new EcalException("The task of the " + this + " failed: " + failure, failure));
        } finally {
            turn.release();
        }
        return !closed;
    }
}
