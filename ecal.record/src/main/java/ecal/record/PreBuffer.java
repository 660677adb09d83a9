package ecal.record;

import ecal.api.Ecal;
import ecal.api.core.EcalException;
import ecal.api.monitoring.TopicInfo;
import ecal.record.capture.Capture;
import ecal.record.capture.Window;
import ecal.record.mcap.McapSink;
import ecal.record.model.Nanos;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/**
 * Keeps the last seconds of some topics in memory, to be saved when something has happened. Thread-safe.
 *
 * {@snippet :
 * PreBuffer recent = PreBuffer.start(ecal, Duration.ofSeconds(30), Selection.all(), WriteOptions.defaults());
 * recent.save(Path.of("incident.mcap"));
 * }
 */
public final class PreBuffer implements AutoCloseable {
    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

    private final Ecal ecal;
    private final Capture capture;
    private final Window window;
    private final WriteOptions options;
    private boolean stopped;
    private volatile boolean closed;

    private PreBuffer(Ecal ecal, Capture capture, Window window, WriteOptions options) {
        this.ecal = ecal;
        this.capture = capture;
        this.window = window;
        this.options = options;
    }

    /**
     * Subscribes as a {@link Recorder} does.
     *
     * @param ecal the node that subscribes, and whose clock gives the receive times
     * @param span how far back a saved file reaches
     * @param selection the topics
     * @param options how files are saved, and the memory beyond which the oldest messages give way early
     * @return the running pre-buffer
     */
    public static PreBuffer start(Ecal ecal, Duration span, Selection selection, WriteOptions options) {
        return start(ecal, span, selection, _ -> true, options);
    }

    /**
     * Subscribes to the topics that a test of their endpoints chooses, such as those of one host.
     *
     * @param ecal the node that subscribes, and whose clock gives the receive times
     * @param span how far back a saved file reaches
     * @param wanted whether a publisher or subscriber is a reason to keep its topic, from all of its publishers
     * @param options how files are saved, and the memory beyond which the oldest messages give way early
     * @return the running pre-buffer
     */
    public static PreBuffer start(Ecal ecal, Duration span, Predicate<TopicInfo> wanted, WriteOptions options) {
        return start(ecal, span, Selection.all(), wanted, options);
    }

    private static PreBuffer start(
            Ecal ecal, Duration span, Selection selection, Predicate<TopicInfo> wanted, WriteOptions options) {
        Capture capture = new Capture(ecal, selection.filter, options.memoryBytes / 2, options.neverWait);
        PreBuffer buffer =
                new PreBuffer(ecal, capture, new Window(capture, nanosOf(span), options.memoryBytes), options);
        Thread.ofPlatform().daemon().name("ecal-pre-buffer").start(buffer::fill);
        try {
            capture.start(wanted);
        } catch (RuntimeException e) {
            buffer.close();
            throw e;
        }
        return buffer;
    }

    /**
     * Writes what it holds now to an MCAP file, and goes on buffering meanwhile. The file starts with the latched messages
     * from before its span.
     *
     * @param file its name ends in {@code .mcap}
     * @return what was written, with a warning for each topic that has lost messages in this span
     * @throws EcalException if the file exists and may not be replaced, or cannot be written; what was written stays readable
     * @throws IllegalStateException if the pre-buffer is closed
     */
    public Written save(Path file) {
        Target target = Target.mcap(file, options);
        Window.Copy copy = window.copy();
        if (closed) {
            throw new IllegalStateException("The pre-buffer is closed");
        }
        // In place, so that a disk that fills up keeps what it has taken.
        McapSink sink = target.openInPlace(() -> true);
        try (sink;
                RecordingWriter writer = new RecordingWriter(() -> sink)) {
            copy.losses()
                    .forEach((topic, count) -> writer.warnings.add(
                            count + " messages of '" + topic + "' were lost, on their way or for lack of memory"));
            writer.addLosses(copy.losses());
            copy.steps().forEach(sink::addStep);
            copy.forEach(writer::write);
            copy.earlier().warnings().forEach(writer.warnings::add);
            return writer.finish();
        }
    }

    /**
     * Records from now on, through this buffer's subscribers. No message falls between the recording and a {@link #save} that
     * follows, and a {@link Recording} of both files gives each once. The recorder ends with this buffer at the latest. Closed
     * before that, it takes only what has arrived.
     *
     * @param file its name ends in {@code .mcap}
     * @return the running recorder, whose queue takes another half of the buffer's memory
     * @throws EcalException if the file exists and may not be replaced, or cannot be written
     * @throws IllegalStateException if the pre-buffer is stopped or closed
     */
    public synchronized Recorder record(Path file) {
        if (stopped || closed) {
            throw new IllegalStateException("The pre-buffer is stopped");
        }
        Capture branch = capture.branch(options.memoryBytes / 2);
        return Recorder.start(ecal, Target.mcap(file, options), branch, () -> capture.feed(branch), this::stop);
    }

    /**
     * Changes how far back it reaches. What it has forgotten stays so.
     *
     * @param span positive
     */
    public void setSpan(Duration span) {
        window.setSpan(nanosOf(span));
    }

    /** {@return how many messages of its span it holds} */
    public long messageCount() {
        return window.extent().messages();
    }

    /** {@return the time from the first of them to the last} */
    public Duration length() {
        return Duration.ofNanos(window.extent().nanos());
    }

    /** {@return what has arrived since its start on each topic that it has subscribed to, sorted by name} */
    public Map<String, Tally> tallies() {
        Map<String, Tally> tallies = new TreeMap<>();
        capture.taps().forEach((topic, tap) -> tallies.put(topic, new Tally(tap.messages(), tap.bytes(), tap.lost())));
        return Collections.unmodifiableMap(tallies);
    }

    /** Takes the messages that were already sent, and then unsubscribes. It can still be saved. Idempotent. */
    public synchronized void stop() {
        stopped = true;
        capture.finish();
    }

    /** Unsubscribes and frees the memory, without saving. Idempotent. */
    @Override
    public void close() {
        synchronized (this) {
            closed = true;
        }
        capture.abort();
        window.clear();
    }

    private static long nanosOf(Duration span) {
        if (!span.isPositive()) {
            throw new IllegalArgumentException("A pre-buffer's span must be positive, but was " + span);
        }
        return Nanos.of(span);
    }

    private void fill() {
        try {
            while (!capture.backlog().isDone()) {
                capture.backlog().await(TICK_NANOS);
                window.advance();
            }
            if (closed) {
                window.clear();
            }
        } catch (InterruptedException _) {
            // Saving still takes what the backlog holds, and counts the rest as lost.
        }
    }
}
