package ecal.api.internal.subscribe;

import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A task that one thread waits for while another runs it. It can be used again, and then allocates nothing. */
public final class Errand implements Runnable {
    private static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final Runnable task;
    private final AtomicReference<State> state = new AtomicReference<>(State.OVER);
    private volatile @Nullable Thread waiter;
    private @Nullable Throwable failure;

    private enum State {
        WAITING,
        RUNNING,
        OVER
    }

    public Errand(Runnable task) {
        this.task = task;
    }

    /** Returns false if it was given up before it began. Throws what the task has thrown. */
    public boolean await(Executor place, BooleanSupplier givenUp) {
        waiter = Thread.currentThread();
        failure = null;
        state.set(State.WAITING);
        place.execute(this);
        boolean interrupted = false;
        try {
            while (state.get() != State.OVER) {
                if (givenUp.getAsBoolean() && state.compareAndSet(State.WAITING, State.OVER)) {
                    return false;
                }
                LockSupport.parkNanos(CHECK_NANOS);
                interrupted |= Thread.interrupted();
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
        return switch (failure) {
            case RuntimeException e -> throw e;
            case Error e -> throw e;
            case null, default -> true;
        };
    }

    @Override
    public void run() {
        if (state.compareAndSet(State.WAITING, State.RUNNING)) {
            try {
                task.run();
            } catch (RuntimeException | Error e) {
                failure = e;
            } finally {
                state.set(State.OVER);
                LockSupport.unpark(waiter);
            }
        }
    }
}
