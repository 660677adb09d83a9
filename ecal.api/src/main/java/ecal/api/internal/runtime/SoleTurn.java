package ecal.api.internal.runtime;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The turn of a single-threaded endpoint, which its owner enters and leaves with no atomic update and no fence.
 *
 * <p>The owner says that it is inside, and then checks that the turn is undisturbed. Any other thread takes the lock,
 * disturbs the turn, has the kernel run a fence in every thread, and then checks that the owner is outside. So one of the
 * two sees the other. The owner ends a disturbance under the lock; where the kernel has no such fence, it never does.
 */
@SuppressWarnings("ReferenceEquality") // Threads are told apart by identity.
public final class SoleTurn extends Turn {
    /** Bound by a timer, whose runs count as one thread although any worker may have them. */
    public static final ScopedValue<Object> ACTOR = ScopedValue.newInstance();

    private static final long PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(200);
    private static final VarHandle INSIDE;

    static {
        try {
            INSIDE = MethodHandles.lookup().findVarHandle(SoleTurn.class, "inside", boolean.class);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(e.getMessage(), e);
        }
    }

    private final String action;
    private final @Nullable Runnable fenceAllThreads;

    /** The first thread to enter, until it ends. */
    private volatile @Nullable Thread owner;

    private @Nullable Object owningActor;

    /** Whether the owner has provably seen the disturbance. Guarded by the lock. */
    private boolean fenced = true;

    @SuppressWarnings("UnusedVariable") // Written through the handle.
    private volatile boolean inside;

    public SoleTurn(String action, @Nullable Runnable fenceAllThreads) {
        this.action = action;
        this.fenceAllThreads = fenceAllThreads;
    }

    @Override
    public boolean tryEnter() {
        if (owner == Thread.currentThread() && !inside) {
            INSIDE.setOpaque(this, true);
            if (!disturbed) {
                return true;
            }
            inside = false;
        }
        return false;
    }

    @Override
    public boolean enter(long timeoutNanos) {
        checkThread();
        return super.enter(timeoutNanos);
    }

    @Override
    public boolean leave() {
        INSIDE.setRelease(this, false);
        if (!disturbed) {
            return false;
        }
        VarHandle.fullFence();
        return true;
    }

    @Override
    public synchronized void checkThread() {
        Thread known = owner;
        if (known != Thread.currentThread()) {
            Object actor = ACTOR.isBound() ? ACTOR.get() : null;
            if (known != null && known.isAlive() && (actor == null || actor != owningActor)) {
                throw new IllegalStateException("Cannot " + action + ": it is single-threaded, and belongs to " + known
                        + "; use that thread, or turn singleThreaded off");
            }
            owner = Thread.currentThread();
            owningActor = actor;
        }
    }

    @Override
    public boolean tryTake() {
        while (super.tryTake()) {
            if (isOwnerOutside()) {
                return true;
            }
            release();
            // An owner that has left by now may have met our lock, and then counts on us.
            if (inside) {
                break;
            }
        }
        return false;
    }

    @Override
    public boolean isHeldByCurrentThread() {
        return (inside && owner == Thread.currentThread()) || super.isHeldByCurrentThread();
    }

    @Override
    boolean queue(long timeoutNanos) throws InterruptedException {
        long start = System.nanoTime();
        if (!super.queue(timeoutNanos)) {
            return false;
        }
        boolean outside = false;
        try {
            for (outside = isOwnerOutside(); !outside && System.nanoTime() - start < timeoutNanos; outside = !inside) {
                Thread.sleep(Duration.ofNanos(PAUSE_NANOS));
            }
            return outside;
        } finally {
            if (!outside) {
                release();
            }
        }
    }

    private boolean isOwnerOutside() {
        disturbed = true;
        if (!fenced && owner != Thread.currentThread() && fenceAllThreads != null) {
            fenceAllThreads.run();
        }
        fenced = true;
        return !inside;
    }

    /** The owner gives the lock back, and holds the turn by being inside. */
    @Override
    void moveIn() {
        inside = true;
        fenced = fenceAllThreads == null || isAwaited();
        disturbed = fenced;
        release();
    }
}
