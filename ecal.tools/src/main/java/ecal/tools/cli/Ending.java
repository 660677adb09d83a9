package ecal.tools.cli;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** When a command that follows a stream ends. */
public final class Ending {
    @Option(
            names = {"-n", "--count"},
            paramLabel = "N",
            converter = Count.class,
            description = "End after N lines.")
    long count;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "End after this time; it is an error if nothing came, or less than --count.")
    @Nullable
    Duration timeout;

    /** Repeats a step, which waits briefly and says whether it printed a line. Returns false if too few came in time. */
    public boolean follow(Session session, BooleanSupplier step) {
        long start = System.nanoTime();
        long lines = 0;
        while (session.ecal().ok() && (count == 0 || lines < count)) {
            if (timeout != null && System.nanoTime() - start >= timeout.toNanos()) {
                return count == 0 && lines > 0;
            }
            lines += step.getAsBoolean() ? 1 : 0;
        }
        return true;
    }
}
