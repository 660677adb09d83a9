package ecal.api.internal.runtime;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs the callbacks of a whole isolated system one at a time, in the order in which they were caused, and only while a thread
 * waits for that. Each runs on its usual kind of thread, which then starts the next. Thread-safe.
 */
public final class Lockstep {
    static final ScopedValue<Boolean> INSIDE = ScopedValue.newInstance();

    /** Only a fault keeps nodes from connecting for so long. */
    private static final long LONGEST_CONNECTING_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** Held while any node of the system announces. */
    public final Object discovery = new Object();

    /** How many service calls are being answered, one within the other. */
    public final AtomicInteger calls = new AtomicInteger();

    /** Each node's clock, with what sends its pending registrations and says whether there were any. Guarded by {@link #discovery}. */
    private final Map<Alarms, BooleanSupplier> nodes = new LinkedHashMap<>();

    /** User code that connecting needs, and that therefore cannot wait for its turn. */
    private final Queue<Runnable> connecting = new ConcurrentLinkedQueue<>();

    private final Queue<Step> steps = new ArrayDeque<>();
    private volatile SteppedClock clock = new SteppedClock(Instant.EPOCH, this);
    private boolean running;
    private int holds;
    private int drivers;

    /** The executor must run the task, whatever has been closed. */
    private record Step(Executor place, Runnable task) {}

    /** Whether this thread runs a step, so that no other can. */
    public static boolean isInside() {
        return INSIDE.isBound();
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

    /** Makes or closes endpoints, and then the connections that are due, with nothing in between. Not under a registry lock. */
    public void change(Runnable action) {
        hold();
        try {
            // A node's own announcing may be under way.
            boolean _ = announce();
            action.run();
            long deadline = System.nanoTime() + LONGEST_CONNECTING_NANOS;
            for (boolean more = true; more && deadline - System.nanoTime() > 0; ) {
                Runnable task = connecting.poll();
                if (task != null) {
                    task.run();
                }
                more = task != null || announce() || !connecting.isEmpty();
            }
        } finally {
            release();
        }
    }

    /** Whether a node may announce by itself, as its timing then changes no order. Under {@link #discovery}. */
    public synchronized boolean isAtRest() {
        return !running && holds == 0 && drivers == 0;
    }

    void whileConnecting(Runnable task) {
        connecting.add(task);
    }

    void submit(Executor place, Runnable task) {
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

    /** Runs the steps until none is left. A timeout ends that early, and so does an interrupt, which stays set. */
    void run(long timeoutNanos) {
        long deadline = System.nanoTime() + Math.min(timeoutNanos, Long.MAX_VALUE / 2);
        synchronized (this) {
            drivers++;
        }
        try {
            hold();
            release();
            do {
                while (!awaitIdle(Alarms.HELP_NANOS)) {
                    if (deadline - System.nanoTime() < 0
                            || Thread.currentThread().isInterrupted()) {
                        return;
                    }
                    clock.users.forEach(Alarms::help);
                }
                change(() -> {});
            } while (!awaitIdle(0));
        } finally {
            synchronized (this) {
                drivers--;
            }
        }
    }

    private boolean announce() {
        boolean any = false;
        synchronized (discovery) {
            for (BooleanSupplier node : nodes.values()) {
                any |= node.getAsBoolean();
            }
        }
        return any;
    }

    private synchronized boolean awaitIdle(long nanos) {
        return Waiting.on(this, () -> !running && steps.isEmpty(), nanos);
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
        Step next = holds > 0 || drivers == 0 ? null : steps.poll();
        running = next != null;
        if (!running) {
            notifyAll();
        }
        return next;
    }
}
