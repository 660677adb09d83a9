package ecal.api.internal.runtime;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs the callbacks of a whole isolated system one at a time, in the order in which they were caused. Each runs on its usual
 * kind of thread, which then starts the next. Thread-safe.
 */
public final class Lockstep {
    private static final ScopedValue<Boolean> INSIDE = ScopedValue.newInstance();

    /** Only a decoder that blocks keeps nodes from connecting for so long. */
    private static final long LONGEST_SETTLING_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** Held while any node of the system announces. */
    public final Object discovery = new Object();

    /** Each node's clock, with what sends its pending registrations and says whether there were any. Guarded by {@link #discovery}. */
    private final Map<Alarms, BooleanSupplier> nodes = new LinkedHashMap<>();

    private final Queue<Step> steps = new ArrayDeque<>();
    private volatile SteppedClock clock = new SteppedClock(Instant.EPOCH, this);
    private boolean running;
    private int holds;

    /** The executor must run the task, whatever has been closed. */
    private record Step(Executor place, Runnable task) {}

    /** Whether this thread runs a step, so that no other can. */
    public static boolean isInside() {
        return INSIDE.isBound();
    }

    /** For a task that another thread runs while this one waits. */
    public static Runnable inherit(Runnable task) {
        return isInside() ? () -> ScopedValue.where(INSIDE, true).run(task) : task;
    }

    public void join(Alarms node, BooleanSupplier announce) {
        synchronized (discovery) {
            nodes.put(node, announce);
            node.setClock(clock);
        }
    }

    public void leave(Alarms node) {
        synchronized (discovery) {
            nodes.remove(node);
        }
    }

    public SteppedClock newClock(Instant start) {
        SteppedClock next = new SteppedClock(start, this);
        synchronized (discovery) {
            clock = next;
            nodes.keySet().forEach(node -> node.setClock(next));
        }
        return next;
    }

    /** Makes and ends all connections that are due. */
    public void connect() {
        long deadline = System.nanoTime() + LONGEST_SETTLING_NANOS;
        for (boolean more = true; more && deadline - System.nanoTime() > 0; ) {
            more = false;
            synchronized (discovery) {
                for (BooleanSupplier announce : nodes.values()) {
                    more |= announce.getAsBoolean();
                }
            }
        }
    }

    public void submit(Executor place, Runnable task) {
        hold();
        try {
            synchronized (this) {
                steps.add(new Step(place, task));
            }
        } finally {
            release();
        }
    }

    /** No step starts until {@link #release}, so that all which one send causes come in a row. */
    public synchronized void hold() {
        holds++;
    }

    public void release() {
        Step first;
        synchronized (this) {
            holds--;
            first = running ? null : takeNext();
        }
        start(first);
    }

    /** An interrupt ends the wait, and stays set. */
    synchronized void awaitIdle() {
        Waiting.on(this, () -> !running && steps.isEmpty(), Long.MAX_VALUE);
    }

    private void start(@Nullable Step step) {
        if (step != null) {
            step.place.execute(() -> runFrom(step));
        }
    }

    private void runFrom(Step first) {
        Step step = first;
        try {
            while (step != null && step.place.equals(first.place)) {
                try {
                    ScopedValue.where(INSIDE, true).run(step.task);
                } finally {
                    step = takeNext();
                }
            }
        } finally {
            start(step);
        }
    }

    private synchronized @Nullable Step takeNext() {
        Step next = holds > 0 ? null : steps.poll();
        running = next != null;
        if (!running) {
            notifyAll();
        }
        return next;
    }
}
