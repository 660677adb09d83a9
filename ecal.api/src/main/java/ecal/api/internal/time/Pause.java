package ecal.api.internal.time;

import ecal.api.internal.runtime.Alarms;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.SoleTurn;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** One call of {@code sleep}. */
final class Pause extends Alarms.Alarm {
    private final Thread sleeper = Thread.currentThread();
    private final NodeRuntime runtime;

    /** 1 in the task of a timer, for which a simulated clock must not wait while the task waits for the clock. */
    private final int tasks;

    private volatile boolean over;

    Pause(NodeRuntime runtime) {
        this.runtime = runtime;
        tasks = SoleTurn.ACTOR.isBound()
                        && SoleTurn.ACTOR.get() instanceof Timer timer
                        && timer.alarms.equals(runtime.alarms())
                ? 1
                : 0;
    }

    /** Returns false if it is given up first. Whoever gives a reason for that wakes the sleepers. */
    boolean await(long nanos, BooleanSupplier givenUp) {
        Alarms alarms = runtime.alarms();
        synchronized (alarms) {
            alarms.set(this, alarms.now() + nanos);
            alarms.countTask(-tasks);
        }
        while (!over && !givenUp.getAsBoolean()) {
            runtime.sleepers().sleep(() -> over || givenUp.getAsBoolean());
        }
        synchronized (alarms) {
            if (!over) {
                alarms.cancel(this);
                alarms.countTask(tasks);
            }
            return over;
        }
    }

    @Override
    protected void ring(long now) {
        runtime.alarms().countTask(tasks);
        over = true;
        LockSupport.unpark(sleeper);
    }
}
