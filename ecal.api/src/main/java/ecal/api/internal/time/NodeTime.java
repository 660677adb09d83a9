package ecal.api.internal.time;

import ecal.api.core.Handle;
import ecal.api.internal.runtime.Lockstep;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.SteppedClock;
import ecal.api.internal.runtime.Waiting;
import ecal.api.internal.topic.NodeMember;
import ecal.api.time.SimulatedClock;
import ecal.api.time.Time;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** The public face of a node's clock. */
public final class NodeTime implements Time {
    /** Set while a thread runs a dispatcher. */
    public static final ThreadLocal<@Nullable Object> DISPATCHING = new ThreadLocal<>();

    private final NodeRuntime runtime;
    private final Set<NodeMember> members;
    private final BiConsumer<NodeMember, Runnable> admission;
    private final LongPredicate stopsWithin;

    /**
     * Creates it.
     *
     * @param admission opens a member unless the node is closed
     * @param stopsWithin waits some nanoseconds for the node to stop, and returns whether it has
     */
    public NodeTime(
            NodeRuntime runtime,
            Set<NodeMember> members,
            BiConsumer<NodeMember, Runnable> admission,
            LongPredicate stopsWithin) {
        this.runtime = runtime;
        this.members = members;
        this.admission = admission;
        this.stopsWithin = stopsWithin;
    }

    @Override
    public Instant now() {
        return Instant.EPOCH.plus(micros(), ChronoUnit.MICROS);
    }

    @Override
    public long micros() {
        return runtime.clock().micros();
    }

    @Override
    public void setClock(InstantSource clock) {
        runtime.alarms().setClock(Objects.requireNonNull(clock, "clock"));
    }

    @Override
    public SimulatedClock newClock(Instant start) {
        Lockstep system = runtime.lockstep();
        return system == null ? new SteppedClock(start, null) : system.newClock(start);
    }

    @Override
    public boolean sleep(Duration duration) {
        long nanos = Waiting.nanos(duration);
        if (nanos > 0 && Lockstep.isInside()) {
            throw new IllegalStateException(
                    "Cannot sleep in a callback of a lockstep system, whose time stands until that returns; use a timer");
        }
        if (nanos > 0
                && DISPATCHING.get() != null
                && runtime.clock().custom() instanceof SteppedClock clock
                && clock.isStepping()) {
            throw new IllegalStateException(
                    "Cannot sleep on a dispatcher's thread while the clock goes in steps, as that waits for the dispatcher; use a timer");
        }
        return !stopsWithin.test(0) && (nanos == 0 || new Pause(runtime).await(nanos, () -> stopsWithin.test(0)));
    }

    @Override
    public Handle every(Duration period, Duration startDelay, Runnable task) {
        return every(period, startDelay, runtime::runStep, task);
    }

    /** {@code steps} must run whatever it gets. */
    public Handle every(Duration period, Duration startDelay, Executor steps, Runnable task) {
        Timer timer = new Timer(runtime, members, period, startDelay, steps, task);
        admission.accept(timer, timer::open);
        return timer;
    }
}
