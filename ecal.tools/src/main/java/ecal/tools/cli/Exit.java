package ecal.tools.cli;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Ends the process with a command's code. */
public final class Exit {
    private static final CompletableFuture<Integer> CODE = new CompletableFuture<>();

    private Exit() {}

    public static void with(int code) {
        CODE.complete(code);
        System.exit(code);
    }

    /** After a signal the JVM exits with that signal's code, which would hide a failure or a loss. */
    static void prevailOverSignals(Duration patience) {
        Thread hook = new Thread(() -> {
            int code = CODE.completeOnTimeout(0, patience.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
            if (code == Failure.FAILED || code == Failure.INCOMPLETE) {
                Runtime.getRuntime().halt(code);
            }
        });
        try {
            Runtime.getRuntime().addShutdownHook(hook);
        } catch (IllegalStateException _) {
            // The signal came before the command has done anything.
        }
    }
}
