package ecal.api.internal.publish;

import ecal.api.internal.runtime.Mishap;
import ecal.api.internal.runtime.SoleThread;
import ecal.api.internal.runtime.Turn;
import ecal.api.internal.trace.Trace;
import ecal.api.pubsub.SendResult;
import ecal.api.spi.NodeContext;
import java.lang.foreign.Arena;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Admits one send or loan at a time, and runs the chores that must not meet one in between. The sender of a single-threaded publisher
 * takes the lock only in {@link #secure()}, so chores must leave alone what a direct send touches.
 */
final class SendGate {
    /** However short the send timeout, senders that merely take turns must not fail each other. */
    private static final long SHORTEST_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** Overtaking is faster than a strict queue, and is allowed until somebody has waited this long. */
    private static final long OVERTAKING_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private static final long CLOSE_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final NodeContext node;
    private final PublisherState state;
    private final Turn turn = new Turn();
    private final AtomicInteger overtaken = new AtomicInteger();
    private final Queue<Runnable> chores = new ConcurrentLinkedQueue<>();
    private final @Nullable SoleThread sole;
    private volatile boolean hasChores;
    /** Whether the sole thread is sending. It stores this without a fence. */
    private final AtomicBoolean sending = new AtomicBoolean();

    /** Whether the sole thread has the lock. */
    private boolean secured;

    private boolean closing;

    SendGate(NodeContext node, PublisherState state) {
        this.node = node;
        this.state = state;
        sole = state.options().singleThreaded() ? new SoleThread("send on topic '" + state.topic() + "'") : null;
    }

    /** Returns null, after which the caller must {@link #leave()}; or else why it was not admitted. */
    @Nullable
    SendResult enter() {
        if (sole == null) {
            return lock();
        }
        if (!state.isOpen()) {
            return SendResult.CLOSED;
        }
        sole.check();
        if (sending.getPlain()) {
            throw nested();
        }
        sending.setOpaque(true);
        return null;
    }

    /** To be called before any but a direct send. Returns null, or else why there is none. */
    @Nullable
    SendResult secure() {
        if (sole == null || secured) {
            return null;
        }
        SendResult refusal = lock();
        secured = refusal == null;
        return refusal;
    }

    /** Throws if the caller may not complete a loan. */
    void checkThread() {
        if (sole != null) {
            sole.check();
        }
    }

    void leave() {
        if (sole != null) {
            sending.setRelease(false);
            if (!secured) {
                return;
            }
            secured = false;
        }
        unlock();
    }

    /** Also starts the send's deadline. */
    private @Nullable SendResult lock() {
        long timeout = state.plan().sendTimeoutNanos;
        if (overtaken.get() > 0 || !turn.tryTake()) {
            long start = System.nanoTime();
            if (!awaitTurn(start + Math.max(timeout, SHORTEST_WAIT_NANOS))) {
                return state.isOpen() ? SendResult.TIMED_OUT : SendResult.CLOSED;
            }
            timeout -= System.nanoTime() - start;
        }
        if (!state.isOpen()) {
            unlock();
            return SendResult.CLOSED;
        }
        if (hasChores) {
            runChores();
        }
        state.patience().allow(timeout);
        return null;
    }

    private void unlock() {
        turn.release();
        runChoresIfIdle();
    }

    /** Runs a chore now if no send is under way, or else on the sender's thread before the next send. */
    void betweenSends(Runnable chore) {
        chores.add(chore);
        hasChores = true;
        runChoresIfIdle();
    }

    /**
     * Runs the steps of closing, once. The publisher must be marked as closed already.
     *
     * @param linger runs only if no send is under way
     * @param withdraw always runs now
     * @param release runs as soon as no send is under way
     */
    synchronized void close(long waitNanos, Runnable linger, Runnable withdraw, Runnable release) {
        if (closing) {
            return;
        }
        closing = true;
        long deadline = System.nanoTime() + waitNanos;
        if (sole != null && !sole.isCurrent()) {
            awaitDirectSend(deadline);
        }
        if (!turn.isHeldByCurrentThread() && turn.awaitUninterruptibly(deadline - System.nanoTime())) {
            try {
                linger.run();
            } finally {
                turn.release();
            }
        }
        withdraw.run();
        betweenSends(release);
    }

    /** The publisher's last word must count the message of a direct send, which holds no lock. */
    @SuppressWarnings("MustBeClosedChecker")
    private void awaitDirectSend(long deadline) {
        // This fences every thread, as unmapping the ring will, so the sender has seen the close or we see its send.
        Arena.ofShared().close();
        while (sending.get() && deadline - System.nanoTime() > 0) {
            LockSupport.parkNanos(OVERTAKING_NANOS);
        }
    }

    private boolean awaitTurn(long deadline) {
        if (turn.isHeldByCurrentThread() && state.isOpen()) {
            throw nested();
        }
        if (turn.await(OVERTAKING_NANOS)) {
            return true;
        }
        Trace.Span wait = Trace.sendWaits(state.topic(), "another send");
        overtaken.incrementAndGet();
        try {
            for (long left = deadline - System.nanoTime();
                    left > 0 && state.isOpen() && !Thread.currentThread().isInterrupted();
                    left = deadline - System.nanoTime()) {
                if (turn.await(Math.min(left, CLOSE_CHECK_NANOS))) {
                    return true;
                }
            }
            return false;
        } finally {
            overtaken.decrementAndGet();
            Trace.finish(wait);
        }
    }

    private IllegalStateException nested() {
        return new IllegalStateException("Cannot send on topic '" + state.topic()
                + "': this thread is in the middle of another send or loan; finish that first");
    }

    private void runChoresIfIdle() {
        while (hasChores && turn.tryTake()) {
            runChores();
            turn.release();
        }
    }

    /** Never throws, as a send that has nothing to do with the chores may be running them. */
    private void runChores() {
        hasChores = false;
        for (Runnable chore = chores.poll(); chore != null; chore = chores.poll()) {
            try {
                chore.run();
            } catch (Throwable failure) {
                Mishap.report(node, "The publisher of '", state.topic(), "' failed in its upkeep: ", failure);
            }
        }
    }
}
