package ecal.api.internal.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads on which user code runs when no transport thread may. There are as many as tasks are running. */
public final class Workers implements Executor {
    private static final int MAX_POSTPONED = 256;

    /** Tasks for which there was no thread. The room is made in advance, as there may be no memory then either. */
    private final List<Runnable> postponed = new ArrayList<>(MAX_POSTPONED);

    private final ThreadPoolExecutor pool = new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            5,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            Thread.ofPlatform()
                    .daemon()
                    .name("ecal-worker-", 1)
                    // Tasks report their own failures, and the pool replaces a thread that finds the heap full.
                    .uncaughtExceptionHandler((thread, failure) -> {
                        if (!(failure instanceof OutOfMemoryError)) {
                            thread.getThreadGroup().uncaughtException(thread, failure);
                        }
                    })
                    .factory(),
            (task, _) -> {
                if (task instanceof Owed) {
                    task.run();
                }
            });

    private record Owed(Runnable task) implements Runnable {
        @Override
        public void run() {
            task.run();
        }
    }

    Workers() {}

    /** Runs the task, unless the node is closed. */
    @Override
    public void execute(Runnable task) {
        try {
            pool.execute(task);
        } catch (OutOfMemoryError e) {
            synchronized (postponed) {
                if (postponed.size() >= MAX_POSTPONED) {
                    throw e;
                }
                postponed.add(task);
            }
        }
    }

    /** Tries again to start the tasks for which there was no thread. */
    public void resume() {
        synchronized (postponed) {
            while (!postponed.isEmpty()) {
                pool.execute(postponed.getFirst());
                postponed.removeFirst();
            }
        }
    }

    /** Runs a task that somebody waits for: on the calling thread, if the node is closed. */
    public void executeSurely(Runnable task) {
        execute(new Owed(task));
    }

    /** Lets the running tasks finish, and ends the idle threads. */
    public void shutdown() {
        pool.shutdown();
    }
}
