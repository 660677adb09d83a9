package ecal.tests.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** A started process and its output. Thread-safe. A wait that runs out fails the test and shows the output. */
public final class Child implements AutoCloseable {
    /** The deadline of waits that name none. It is generous because only a failing test reaches it. */
    public static final Duration PATIENCE = Duration.ofSeconds(30);

    private static final Duration GRACE = Duration.ofSeconds(5);

    // A shell ignores SIGINT for background jobs, children inherit that, and a JVM then installs no handler.
    private static final List<String> RESET_SIGNALS = List.of("env", "--default-signal=INT,TERM");
    private static final boolean CAN_RESET_SIGNALS = succeeds("env", "--default-signal=INT", "true");

    private final String name;
    private final Process process;
    private final Transcript out;
    private final Transcript err;

    private Child(String name, Process process) {
        this.name = name;
        this.process = process;
        out = new Transcript(process.getInputStream(), name + " stdout");
        err = new Transcript(process.getErrorStream(), name + " stderr");
    }

    /** Starts a command. */
    public static Child start(String... command) {
        return start(command[0], new ProcessBuilder(command));
    }

    /** Starts a process with the builder's command, environment and directory; failures show the name. */
    public static Child start(String name, ProcessBuilder builder) {
        List<String> original = builder.command();
        List<String> command = new ArrayList<>(CAN_RESET_SIGNALS ? RESET_SIGNALS : List.of());
        command.addAll(original);
        try {
            return new Child(name, builder.command(command).start());
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot start " + original, e);
        } finally {
            builder.command(original);
        }
    }

    public long pid() {
        return process.pid();
    }

    /** What its descriptors refer to. */
    public List<String> openFiles() throws IOException {
        List<String> files = new ArrayList<>();
        try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(Path.of("/proc/" + pid() + "/fd"))) {
            for (Path descriptor : descriptors) {
                try {
                    files.add(Files.readSymbolicLink(descriptor).toString());
                } catch (NoSuchFileException _) {
                    // Closed since the listing.
                }
            }
        }
        return files;
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    /** The lines of stdout so far; all of them after {@link #awaitExit()}. */
    public List<String> lines() {
        return out.lines();
    }

    /** The lines of stderr so far. */
    public List<String> errorLines() {
        return err.lines();
    }

    /** The first line of stdout that matches, whether it is already there or still to come. */
    public String awaitLine(Predicate<String> wanted) {
        return awaitLine(wanted, PATIENCE);
    }

    public String awaitLine(Predicate<String> wanted, Duration timeout) {
        return await(out, 0, wanted, timeout);
    }

    public String awaitErrorLine(Predicate<String> wanted) {
        return await(err, 0, wanted, PATIENCE);
    }

    /** Writes a line and returns the first matching line of stdout that follows it. */
    public String ask(String line, Predicate<String> answer, Duration timeout) {
        int from = out.size();
        writeLine(line);
        return await(out, from, answer, timeout);
    }

    public void writeLine(String line) {
        synchronized (process) {
            try {
                process.getOutputStream().write((line + "\n").getBytes(UTF_8));
                process.getOutputStream().flush();
            } catch (IOException e) {
                throw new UncheckedIOException("Cannot write to " + this, e);
            }
        }
    }

    public void closeInput() {
        try {
            process.getOutputStream().close();
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot close the input of " + this, e);
        }
    }

    /** Sends a signal such as INT, TERM, STOP, CONT or KILL. After STOP, no thread of the process runs. */
    public void signal(String signal) {
        if (!trySignal(signal)) {
            throw new AssertionError("Cannot send SIG" + signal + " to " + this);
        }
    }

    /** Waits for the end of the process and of its output, and returns the exit status. */
    public int awaitExit() {
        return awaitExit(PATIENCE);
    }

    public int awaitExit(Duration timeout) {
        try {
            if (!process.waitFor(timeout)) {
                throw new AssertionError("No exit within " + timeout + " of " + this);
            }
            out.awaitEnd(GRACE);
            err.awaitEnd(GRACE);
            return process.exitValue();
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    /** Ends the process and its descendants with SIGTERM, or SIGKILL if five seconds are not enough. */
    @Override
    public void close() {
        if (!process.isAlive()) {
            return;
        }
        List<ProcessHandle> descendants = process.descendants().toList();
        try {
            // Unlike the process, its handle leaves the output open for the last lines.
            process.toHandle().destroy();
            trySignal("CONT");
            if (!process.waitFor(GRACE)) {
                process.toHandle().destroyForcibly();
            }
            awaitExit();
        } catch (InterruptedException e) {
            process.toHandle().destroyForcibly();
            throw interrupted(e);
        } finally {
            descendants.forEach(ProcessHandle::destroy);
        }
    }

    /** Name, state and the end of the output. */
    @Override
    public String toString() {
        String state = process.isAlive() ? "running" : "exit status " + process.exitValue();
        return name + " (process " + pid() + ", " + state + ")\nstdout:\n" + out.tail() + "stderr:\n" + err.tail();
    }

    private String await(Transcript transcript, int from, Predicate<String> wanted, Duration timeout) {
        try {
            var line = transcript.await(from, wanted, timeout);
            if (line.isPresent()) {
                return line.get();
            }
            // A dying process may still be writing the reason.
            err.awaitEnd(Duration.ofMillis(200));
            throw new AssertionError("The expected line did not come within " + timeout + " from " + this);
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    private boolean trySignal(String signal) {
        return process.isAlive() && Signals.send(signal, pid());
    }

    private AssertionError interrupted(InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new AssertionError("Interrupted while waiting for " + this, cause);
    }

    static boolean succeeds(String... command) {
        try {
            Process tool = new ProcessBuilder(command)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            return tool.onExit().join().exitValue() == 0;
        } catch (IOException e) {
            return false;
        }
    }
}
