package ecal.api.internal.time;

import ecal.api.core.Handle;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Waiting;
import ecal.api.internal.topic.NodeMember;
import ecal.api.time.Time;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.LongPredicate;

/** The public face of a node's clock. */
public final class NodeTime implements Time {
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
        runtime.clock().set(Objects.requireNonNull(clock, "clock"));
    }

    @Override
    public boolean sleep(Duration duration) {
        return !stopsWithin.test(0)
                && new Stopwatch(runtime.clock())
                        .await(Waiting.nanos(duration), runtime.sleepers(), () -> stopsWithin.test(0));
    }

    @Override
    public Handle every(Duration period, Duration startDelay, Runnable task) {
        Timer timer = new Timer(runtime, members, period, startDelay, task);
        admission.accept(timer, timer::open);
        return timer;
    }
}
