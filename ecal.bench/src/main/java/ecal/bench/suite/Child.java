package ecal.bench.suite;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A process that the benchmark has started, and the line protocol of {@link ecal.bench.worker.Worker}. */
final class Child implements AutoCloseable {
    static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final Duration EXIT_GRACE = Duration.ofSeconds(6);

    private final String name;
    private final Process process;
    private final BlockingQueue<String> answers = new LinkedBlockingQueue<>();

    /** What the process prints, other than answers, goes to standard error. */
    Child(String name, ProcessBuilder builder) throws IOException {
        this.name = name;
        process = builder.redirectErrorStream(true).start();
        Thread.ofPlatform().daemon().name(name).start(this::read);
    }

    /** Runs a tool to its end. */
    static void run(Duration limit, List<String> command) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(command).redirectOutput(ProcessBuilder.Redirect.DISCARD);
        Process tool = builder.redirectError(ProcessBuilder.Redirect.INHERIT).start();
        try {
            if (!tool.waitFor(limit) || tool.exitValue() != 0) {
                throw new IOException(command.getFirst() + (tool.isAlive() ? " took too long" : " failed"));
            }
        } finally {
            tool.descendants().forEach(ProcessHandle::destroyForcibly);
            tool.destroyForcibly();
        }
    }

    private void read() {
        try (BufferedReader output = process.inputReader(StandardCharsets.UTF_8)) {
            for (String line = output.readLine(); line != null; line = output.readLine()) {
                if (line.equals("ok") || line.startsWith("ok ") || line.startsWith("error ")) {
                    answers.add(line);
                } else if (!line.contains("Yaml configuration loaded")) {
                    System.err.println("[" + name + "] " + line);
                }
            }
            answers.add("error it ended");
        } catch (IOException e) {
            answers.add("error " + e.getMessage());
        }
    }

    long pid() {
        return process.pid();
    }

    void tell(String command) throws IOException {
        process.getOutputStream().write((command + "\n").getBytes(StandardCharsets.UTF_8));
        process.getOutputStream().flush();
    }

    /** The numbers of the next answer, if it comes in time. */
    Optional<long[]> answer(Duration limit) throws IOException, InterruptedException {
        String line = answers.poll(limit.toNanos(), TimeUnit.NANOSECONDS);
        if (line != null && line.startsWith("error ")) {
            throw new IOException(name + ": " + line.substring("error ".length()));
        }
        return Optional.ofNullable(line)
                .map(ok -> Stream.of(ok.split(" "))
                        .skip(1)
                        .mapToLong(Long::parseLong)
                        .toArray());
    }

    long[] answer() throws IOException, InterruptedException {
        return answer(PATIENCE)
                .orElseThrow(() -> new IOException(name + " gave no answer in " + PATIENCE.toSeconds() + " s"));
    }

    long[] ask(String command) throws IOException, InterruptedException {
        tell(command);
        return answer();
    }

    /** Moves all threads to a CPU. */
    void pin(String cpu) throws IOException, InterruptedException {
        run(PATIENCE, List.of("taskset", "--all-tasks", "--cpu-list", "--pid", cpu, String.valueOf(pid())));
    }

    /** The files of /dev/shm that the process has mapped; none once it has ended. */
    List<Path> sharedFiles() {
        try {
            return Files.readAllLines(Path.of("/proc/" + pid() + "/maps")).stream()
                    .filter(line -> line.contains(" /dev/shm/") && !line.endsWith("(deleted)"))
                    .map(line -> Path.of(line.substring(line.indexOf('/'))))
                    .toList();
        } catch (IOException _) {
            return List.of();
        }
    }

    /** Sends SIGTERM, and waits for the end. */
    void terminate(Duration limit) throws IOException, InterruptedException {
        process.toHandle().destroy();
        if (!process.waitFor(limit)) {
            throw new IOException(name + " did not end");
        }
    }

    /** Asks the process to end, without waiting. */
    void endInput() {
        try {
            process.getOutputStream().close();
        } catch (IOException _) {
            process.destroy();
        }
    }

    @Override
    public void close() {
        endInput();
        process.onExit()
                .completeOnTimeout(process, EXIT_GRACE.toSeconds(), TimeUnit.SECONDS)
                .join();
        if (process.isAlive()) {
            process.destroyForcibly()
                    .onExit()
                    .completeOnTimeout(process, EXIT_GRACE.toSeconds(), TimeUnit.SECONDS)
                    .join();
        }
    }
}
