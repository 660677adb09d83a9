package ecal.api.internal.runtime;

import ecal.api.core.EcalException;
import ecal.api.core.Handle;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** Takes failures that no caller is waiting for to the program's handlers, or else to the log. */
public final class Problems {
    private static final int REMEMBERED = 1024;

    private final Listeners<EcalException> handlers;
    private final Listeners<EcalException> fallback;
    private final LinkedHashMap<String, Long> counts = new LinkedHashMap<>();

    Problems(Executor workers, Executor steps) {
        Consumer<Throwable> onFailure =
                failure -> workers.execute(() -> log(new EcalException("An error handler failed", failure)));
        handlers = new Listeners<>(steps, onFailure);
        // A logging back end is user code as well, and may block.
        fallback = new Listeners<>(workers, _ -> {});
        fallback.add(this::log, List.of());
        // The JDK's logger reads the time zones from a file, and for good fails if descriptors have run out by then.
        workers.execute(() -> {
            var _ = ZoneId.systemDefault().getRules();
        });
    }

    public Handle addHandler(Consumer<? super EcalException> handler) {
        return handlers.add(handler, List.of());
    }

    /** Never blocks. */
    public void report(EcalException problem) {
        (handlers.isEmpty() ? fallback : handlers).fire(problem);
    }

    /** Lets what was reported be heard, and then calls no handler again. */
    public void close(long deadline) {
        handlers.flush(Lockstep.isInside() ? 0 : deadline - System.nanoTime());
        fallback.flush(deadline - System.nanoTime());
        handlers.close(deadline);
    }

    private void log(EcalException problem) {
        String message = Printable.of(String.valueOf(problem.getMessage()));
        long count = count(message);
        System.Logger logger = System.getLogger("ecal");
        if (count == 1) {
            // The library's own stack explains nothing, and its message already has the cause.
            Throwable cause = problem.getCause();
            boolean foreign = !(cause instanceof EcalException || cause instanceof IOException);
            logger.log(Level.WARNING, message, foreign ? cause : null);
        } else if (count >= 1024 && Long.bitCount(count) == 1) {
            logger.log(Level.DEBUG, message + " (" + count + " times so far)");
        }
    }

    private synchronized long count(String message) {
        if (counts.size() >= REMEMBERED && !counts.containsKey(message)) {
            counts.pollFirstEntry();
        }
        return counts.merge(message, 1L, Long::sum);
    }
}
