package ecal.api.internal.time;

import ecal.api.core.EcalException;
import ecal.api.core.Handle;
import ecal.api.internal.runtime.Alarms;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.SoleTurn;
import ecal.api.internal.runtime.Turn;
import ecal.api.internal.runtime.Waiting;
import ecal.api.internal.topic.NodeMember;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;

/** Runs a task periodically. It is in its node's {@link Alarms} between the runs. */
final class Timer extends Alarms.Alarm implements NodeMember, Handle {
    final Alarms alarms;
    private final NodeRuntime runtime;
    private final Set<NodeMember> members;
    private final Duration period;
    private final Executor steps;
    private final Runnable task;
    private final Turn turn = new Turn();
    private volatile boolean closed;
    private long due;

    /** {@code steps} must run whatever it gets. */
    Timer(
            NodeRuntime runtime,
            Set<NodeMember> members,
            Duration period,
            Duration startDelay,
            Executor steps,
            Runnable task) {
        if (!period.isPositive() || startDelay.isNegative()) {
            throw new IllegalArgumentException("A timer needs a positive period and a start delay of zero or more, but"
                    + " they were " + period + " and " + startDelay);
        }
        this.runtime = runtime;
        this.members = members;
        this.period = period;
        this.steps = steps;
        this.task = Objects.requireNonNull(task, "task");
        alarms = runtime.alarms();
        due = alarms.now() + Waiting.nanos(startDelay);
    }

    void open() {
        members.add(this);
        alarms.set(this, due);
    }

    @Override
    public void close() {
        close(Turn.closeDeadline());
    }

    @Override
    public void close(long deadline) {
        closed = true;
        alarms.cancel(this);
        turn.awaitFree(deadline);
        members.remove(this);
    }

    @Override
    public String toString() {
        return "timer with the period " + period;
    }

    @Override
    protected void ring(long now) {
        long periodNanos = Waiting.nanos(period);
        due = now + periodNanos - (now - due) % periodNanos;
        alarms.countTask(1);
        steps.execute(this::run);
    }

    private void run() {
        turn.take();
        try {
            if (!closed) {
                ScopedValue.where(SoleTurn.ACTOR, this).run(task);
            }
        } catch (Throwable failure) {
            runtime.report(new EcalException("The task of the " + this + " failed: " + failure, failure));
        } finally {
            turn.release();
            synchronized (alarms) {
                alarms.countTask(-1);
                if (!closed) {
                    alarms.set(this, due);
                }
            }
        }
    }
}
