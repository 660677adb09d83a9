package ecal.examples.demo;

import ecal.api.core.EcalException;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * One of the demo's two processes. The end of its input dismisses it, and the system ends that input however the demo
 * dies, so no child is left behind.
 */
final class ChildProcess implements AutoCloseable {
    private static final Duration TIME_TO_LEAVE = Duration.ofSeconds(10);

    private final String name;
    private final Process process;
    private final Map<Mode, Report> reports = new ConcurrentHashMap<>();
    private final Thread reader;

    ChildProcess(String name, ProcessBuilder command) {
        this.name = name;
        try {
            process = command.redirectError(ProcessBuilder.Redirect.INHERIT).start();
        } catch (IOException e) {
            throw new EcalException("Cannot start the " + name + ": " + e.getMessage(), e);
        }
        reader = Thread.ofPlatform()
                .daemon()
                .start(() -> process.inputReader().lines().forEach(this::read));
    }

    /** For the child itself: returns when it is to leave. */
    static void awaitDismissal() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException _) {
            // A broken input means the same as an ended one.
        }
    }

    long pid() {
        return process.pid();
    }

    /** Waits until this process or the other has ended. */
    void awaitEitherEnd(ChildProcess other) {
        process.onExit().acceptEither(other.process.onExit(), _ -> {}).join();
    }

    /** What the process reported; call it after {@link #close()}. */
    Report report(Mode mode) throws InterruptedException {
        reader.join();
        Report report = reports.get(mode);
        if (report == null) {
            throw new EcalException(
                    "The " + name + " ended with status " + process.waitFor() + " before it had finished");
        }
        return report;
    }

    /** Dismisses the process and waits for its end. Idempotent and thread-safe. */
    @Override
    public void close() {
        try {
            process.getOutputStream().close();
            process.waitFor(TIME_TO_LEAVE);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        } catch (IOException _) {
            // It cannot be asked to leave, which leaves force.
        }
        // Unlike the process, its handle leaves the output open for the last lines.
        process.toHandle().destroyForcibly();
    }

    private void read(String line) {
        // Flags such as -Xlog make the JVM itself print.
        Report.fromLine(line)
                .ifPresentOrElse(report -> reports.put(report.mode(), report), () -> System.err.println(line));
    }
}
