package ecal.api.internal.runtime;

import ecal.api.core.EcalException;
import ecal.api.core.Handle;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Passes events to user code on a worker thread, one at a time and in order.
 *
 * @param <E> the type of the events
 */
public final class Listeners<E> {
    /** A blocked listener must not fill the heap. */
    private static final int MAX_WAITING = 65_536;

    private final Executor workers;
    private final Consumer<Throwable> onFailure;
    private final ToIntFunction<? super E> weight;
    private final List<Entry> entries = new CopyOnWriteArrayList<>();

    /** Linked, because an array deque that cannot grow loses its content. */
    private final Queue<Call> waiting = new ConcurrentLinkedQueue<>();

    private final Runnable drainTask = this::drain;
    private final Turn turn = new Turn();
    private int waitingWeight;
    private boolean running;
    private boolean overflowed;
    private volatile boolean closed;

    private record Call(Runnable action, int weight) {}

    /** Creates an empty set; {@code onFailure} gets what a listener throws. */
    public Listeners(Executor workers, Consumer<Throwable> onFailure) {
        this(workers, onFailure, _ -> 1);
    }

    /** The same, for events so large that one must count as several while it waits. */
    public Listeners(Executor workers, Consumer<Throwable> onFailure, ToIntFunction<? super E> weight) {
        this.weight = weight;
        this.workers = workers;
        this.onFailure = onFailure;
    }

    /** Adds a listener that first hears the given events. The caller keeps that atomic with {@link #fire}. */
    public Handle add(Consumer<? super E> listener, List<? extends E> replay) {
        Entry entry = new Entry(Objects.requireNonNull(listener, "listener"));
        entries.add(entry);
        replay.forEach(event -> submit(entry, event));
        return entry;
    }

    public boolean isEmpty() {
        return entries.isEmpty();
    }

    /** Never blocks. */
    public void fire(E event) {
        for (Entry entry : entries) {
            submit(entry, event);
        }
    }

    /** Waits until the events so far were heard, unless called by a listener. */
    public synchronized void flush(long timeoutNanos) {
        if (!turn.isHeldByCurrentThread()) {
            Waiting.on(this, () -> !running, timeoutNanos);
        }
    }

    /** No listener starts after this returns. */
    public void close(long deadline) {
        closed = true;
        turn.awaitFree(deadline);
    }

    private synchronized void submit(Entry entry, E event) {
        if (waitingWeight < MAX_WAITING) {
            Call call = new Call(() -> entry.call(event), weight.applyAsInt(event));
            waiting.add(call);
            waitingWeight += call.weight();
        } else if (!overflowed) {
            overflowed = true;
            onFailure.accept(new EcalException(waiting.size() + " events are waiting for it, so newer ones are lost"));
        }
        if (!running) {
            workers.execute(drainTask);
            running = true;
        }
    }

    private void drain() {
        for (Runnable call = next(); call != null; call = next()) {
            try {
                call.run();
            } catch (OutOfMemoryError _) {
                // There was no memory to report a listener's failure, and the other events are still due.
            }
        }
    }

    private synchronized @Nullable Runnable next() {
        Call call = waiting.poll();
        if (call == null) {
            running = false;
            overflowed = false;
            notifyAll();
            return null;
        }
        waitingWeight -= call.weight();
        return call.action();
    }

    private final class Entry implements Handle {
        private final Consumer<? super E> listener;
        private volatile boolean removed;

        Entry(Consumer<? super E> listener) {
            this.listener = listener;
        }

        void call(E event) {
            turn.take();
            try {
                if (!closed && !removed) {
                    listener.accept(event);
                }
            } catch (Throwable failure) {
                onFailure.accept(failure);
            } finally {
                turn.release();
            }
        }

        @Override
        public void close() {
            removed = true;
            entries.remove(this);
            turn.awaitFree(Turn.closeDeadline());
        }
    }
}
