package ecal.api.internal.node;

import ecal.api.core.EcalException;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.runtime.Waiting;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Tells the program when to stop, and closes the node when the JVM exits, after the program's own hooks.
 *
 * <p>The closing matters to other processes: an exiting JVM freezes threads as they return from native code, and one
 * that is frozen holding a shared mutex would block a native peer for ever.
 */
public final class Lifecycle {
    private static final int MAX_LOOPS = 64;
    private static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
    /** Time for the program's last words, once it has closed the node. */
    private static final long AFTER_CLOSE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private static final long CLOSE_WAIT_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final NodeRuntime runtime;
    private final CountDownLatch stop = new CountDownLatch(1);
    private final CountDownLatch closed = new CountDownLatch(1);
    /** The threads that run a main loop, and deserve time to leave it. */
    private final Set<Thread> loops = ConcurrentHashMap.newKeySet();

    private volatile @Nullable Thread hook;

    Lifecycle(NodeRuntime runtime) {
        this.runtime = runtime;
    }

    public boolean ok() {
        Thread thread = Thread.currentThread();
        noteLoop(thread);
        return stop.getCount() > 0 && !thread.isInterrupted();
    }

    public boolean awaitStop(long timeoutNanos) {
        noteLoop(Thread.currentThread());
        try {
            return stop.await(timeoutNanos, TimeUnit.NANOSECONDS);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            return true;
        }
    }

    void requestStop() {
        stop.countDown();
        runtime.sleepers().wakeAll();
    }

    void closeAtExit(Runnable close) {
        Thread thread = new ExitHook(
                () -> {
                    runtime.markExiting();
                    requestStop();
                    awaitLoops();
                },
                () -> {
                    close.run();
                    // The program may be in the middle of closing the node itself.
                    Waiting.uninterruptibly(nanos -> closed.await(nanos, TimeUnit.NANOSECONDS), CLOSE_WAIT_NANOS);
                });
        hook = thread;
        try {
            Runtime.getRuntime().addShutdownHook(thread);
        } catch (IllegalStateException e) {
            close.run();
            throw new EcalException("Cannot start a node: the JVM is exiting", e);
        }
    }

    void markClosed() {
        closed.countDown();
        Thread registered = hook;
        try {
            if (registered != null) {
                Runtime.getRuntime().removeShutdownHook(registered);
            }
        } catch (IllegalStateException _) {
            // The hook is running already, and finds the node closed.
        }
    }

    private void noteLoop(Thread thread) {
        // A daemon platform thread, such as the one of a callback, does not end with its loop.
        if ((!thread.isDaemon() || thread.isVirtual()) && !loops.contains(thread)) {
            loops.removeIf(other -> !other.isAlive());
            if (loops.size() < MAX_LOOPS) {
                loops.add(thread);
            }
        }
    }

    private void awaitLoops() {
        long left = runtime.configuration().shutdownGrace().toNanos();
        while (left > 0 && loops.stream().anyMatch(Lifecycle::mayStillFinish)) {
            long start = System.nanoTime();
            LockSupport.parkNanos(CHECK_NANOS);
            left = (closed.getCount() == 0 ? Math.min(left, AFTER_CLOSE_NANOS) : left) - (System.nanoTime() - start);
        }
    }

    /** A thread that has called {@code System.exit} waits for this very hook. */
    private static boolean mayStillFinish(Thread thread) {
        return thread.isAlive()
                && Arrays.stream(thread.getStackTrace())
                        .noneMatch(frame -> frame.getClassName().equals("java.lang.Shutdown"));
    }
}
