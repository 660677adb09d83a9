package ecal.api.internal.node;

import java.util.ArrayList;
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
            running = Set.copyOf(liveThreads());
            firstLaterId = new Thread(() -> {}).threadId();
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

    /** A join waits on the thread's monitor, so a notification leaves the joiner blocked for as long as we hold that. */
    private synchronized void awaitJoinBy(Thread joiner) {
        int blocked = 0;
        int vain = 0;
        for (int looks = 0; blocked < 2 && vain < MOST_VAIN_LOOKS; looks++) {
            notifyAll();
            boolean joins = Arrays.stream(joiner.getStackTrace())
                    .anyMatch(frame -> frame.getMethodName().equals("join"));
            blocked = joins && joiner.getState() == State.BLOCKED ? blocked + 1 : 0;
            vain = joins ? 0 : vain + 1;
            LockSupport.parkNanos(looks < 50 ? LOOK_NANOS : IDLE_LOOK_NANOS);
            if (!joins) {
                // It may need the monitor to finish starting this thread.
                pause();
            }
        }
    }

    private void awaitLaterHooks() {
        for (Thread thread : liveThreads()) {
            // Another node's hook waits for this one to end.
            boolean isHook = thread.threadId() < firstLaterId
                    && !running.contains(thread)
                    && !thread.getName().startsWith("ecal-");
            try {
                if (isHook) {
                    thread.join();
                }
            } catch (InterruptedException _) {
                return;
            }
        }
    }

    @SuppressWarnings("WaitNotInLoop") // The caller loops.
    private synchronized void pause() {
        try {
            wait(1);
        } catch (InterruptedException _) {
            // Only the other hooks end this wait.
        }
    }

    private static List<Thread> liveThreads() {
        ThreadGroup root = currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread[] threads = new Thread[2 * root.activeCount() + 16];
        return new ArrayList<>(Arrays.asList(threads).subList(0, root.enumerate(threads)));
    }
}
