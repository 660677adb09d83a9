package ecal.tests.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The lines of one output stream, collected as they arrive so that the writer never blocks. */
final class Transcript {
    private static final int TAIL_LINES = 40;
    private static final int TAIL_WIDTH = 400;

    private final List<String> lines = new ArrayList<>();
    private final Thread reader;
    private boolean ended;

    Transcript(InputStream stream, String name) {
        reader = Thread.ofPlatform().daemon().name(name).unstarted(() -> read(stream));
        reader.start();
    }

    synchronized List<String> lines() {
        return List.copyOf(lines);
    }

    synchronized int size() {
        return lines.size();
    }

    /** The first match at or after an index; empty once the time is up or the stream has ended. */
    synchronized Optional<String> await(int from, Predicate<String> wanted, Duration timeout)
            throws InterruptedException {
        long deadline = System.nanoTime() + timeout.toNanos();
        int next = from;
        while (true) {
            for (; next < lines.size(); next++) {
                if (wanted.test(lines.get(next))) {
                    return Optional.of(lines.get(next));
                }
            }
            long left = deadline - System.nanoTime();
            if (ended || left <= 0) {
                return Optional.empty();
            }
            TimeUnit.NANOSECONDS.timedWait(this, left);
        }
    }

    void awaitEnd(Duration timeout) throws InterruptedException {
        reader.join(timeout);
    }

    synchronized String tail() {
        return lines.stream()
                .skip(Math.max(0, lines.size() - TAIL_LINES))
                .map(line -> "  " + line.substring(0, Math.min(line.length(), TAIL_WIDTH)) + "\n")
                .collect(Collectors.joining());
    }

    private void read(InputStream stream) {
        try (var text = new BufferedReader(new InputStreamReader(stream, UTF_8))) {
            for (String line = text.readLine(); line != null; line = text.readLine()) {
                add(line);
            }
        } catch (IOException e) {
            add("(reading stopped: " + e + ")");
        } finally {
            end();
        }
    }

    private synchronized void add(String line) {
        lines.add(line);
        notifyAll();
    }

    private synchronized void end() {
        ended = true;
        notifyAll();
    }
}
