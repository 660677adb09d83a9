package ecal.api.internal.node;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A shutdown hook that can wait for all the others, which the JDK neither lists nor orders.
 *
 * <p>The exiting thread starts the hooks, and then joins them in the same order. So the earlier ones have ended once it joins
 * this one, and the later ones are the threads that existed when it started this one, but were not alive yet.
 */
final class ExitHook extends Thread {
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long IDLE_LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
    /** An exiting thread that joins nobody for so many looks has another way to wait, and nothing can be learnt from it. */
    private static final int MOST_VAIN_LOOKS = 2000;

    /** One could be another hook that ends just then. */
    private static final int SIGNS = 3;

    /** A thread that was made earlier and that a hook starts looks like a hook, and may never end. */
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    /** Such a thread is mostly a daemon, and a hook seldom. */
    private static final Duration DAEMON_PATIENCE = Duration.ofSeconds(2);

    private final Runnable first;
    private final Runnable last;
    private volatile @Nullable Thread exiting;
    private volatile Set<Thread> running = Set.of();
    private volatile long firstLaterId;

    /** {@code first} runs at once, and {@code last} after the other hooks. */
    ExitHook(Runnable first, Runnable last) {
        super("ecal-exit");
        this.first = first;
        this.last = last;
    }

    @Override
    public void start() {
        try {
            // In this order, or a thread that an earlier hook creates in between would pass for a hook.
            firstLaterId = new Thread(() -> {}).threadId();
            running = Set.copyOf(liveThreads());
            exiting = currentThread();
        } catch (OutOfMemoryError _) {
            // An error here would keep the later hooks from running at all.
        }
        super.start();
    }

    @Override
    public void run() {
        first.run();
        try {
            Thread joiner = exiting;
            if (joiner != null) {
                awaitJoinBy(joiner);
                awaitLaterHooks();
            }
        } finally {
            last.run();
        }
    }

    private void awaitJoinBy(Thread joiner) {
        int signs = 0;
        int vain = 0;
        for (int looks = 0; signs < SIGNS && vain < MOST_VAIN_LOOKS; looks++) {
            LockSupport.parkNanos(looks < 50 || signs > 0 ? LOOK_NANOS : IDLE_LOOK_NANOS);
            boolean joins = Arrays.stream(joiner.getStackTrace())
                    .anyMatch(frame -> frame.getMethodName().equals("join"));
            vain = joins ? 0 : vain + 1;
            // The hooks of other nodes, in any class loader, must not stir the joiner at the same moment.
            synchronized (Runtime.getRuntime()) {
                if (joiner.getState() == State.WAITING) {
                    signs = isStirredByNotifying(joiner) ? signs + 1 : 0;
                }
            }
        }
    }

    /** A join waits on the thread's monitor, so a notification leaves the joiner blocked for as long as we hold that. */
    private synchronized boolean isStirredByNotifying(Thread joiner) {
        notifyAll();
        return joiner.getState() == State.BLOCKED;
    }

    private void awaitLaterHooks() {
        long start = System.nanoTime();
        for (Thread thread : liveThreads()) {
            // Another node's hook waits for this one to end.
            boolean isHook = thread.threadId() < firstLaterId
                    && !running.contains(thread)
                    && !thread.getClass().getName().equals(getClass().getName());
            long patience = (thread.isDaemon() ? DAEMON_PATIENCE : PATIENCE).toNanos();
            while (isHook && thread.isAlive() && !isPooled(thread) && System.nanoTime() - start < patience) {
                LockSupport.parkNanos(IDLE_LOOK_NANOS);
            }
        }
    }

    /** An earlier hook may have been about to start it. */
    private static boolean isPooled(Thread thread) {
        return Arrays.stream(thread.getStackTrace())
                .anyMatch(frame -> frame.getClassName().startsWith("java.util.")
                        && (frame.getMethodName().equals("runWorker")
                                || frame.getMethodName().equals("mainLoop")));
    }

    private static List<Thread> liveThreads() {
        ThreadGroup root = currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread[] threads = new Thread[2 * root.activeCount() + 16];
        return Arrays.asList(threads).subList(0, root.enumerate(threads));
    }
}
