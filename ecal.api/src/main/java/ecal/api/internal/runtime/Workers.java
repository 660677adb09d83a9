package ecal.api.internal.runtime;

import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads on which user code runs when no transport thread may. There are as many as tasks are running. */
public final class Workers implements Executor {
    private final ThreadPoolExecutor pool = new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            5,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            Thread.ofPlatform().daemon().name("ecal-worker-", 1).factory(),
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
        pool.execute(task);
    }

    /** Runs a task that somebody waits for: on the calling thread, if the node is closed. */
    public void executeSurely(Runnable task) {
        pool.execute(new Owed(task));
    }

    /** Lets the running tasks finish, and ends the idle threads. */
    public void shutdown() {
        pool.shutdown();
    }
}
