package ecal.record;

import ecal.api.Ecal;
import ecal.api.core.EcalException;
import ecal.record.capture.Capture;
import ecal.record.capture.Window;
import ecal.record.mcap.McapSink;
import ecal.record.model.Nanos;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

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

    private final Capture capture;
    private final Window window;
    private final WriteOptions options;
    private volatile boolean closed;

    private PreBuffer(Capture capture, Window window, WriteOptions options) {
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
        if (!span.isPositive()) {
            throw new IllegalArgumentException("A pre-buffer's span must be positive, but was " + span);
        }
        Capture capture = new Capture(ecal, selection.filter, options.memoryBytes / 2, options.neverWait);
        PreBuffer buffer = new PreBuffer(capture, new Window(capture, Nanos.of(span), options.memoryBytes), options);
        Thread.ofPlatform().daemon().name("ecal-pre-buffer").start(buffer::fill);
        try {
            capture.start();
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

    /** Takes the messages that were already sent, and then unsubscribes. It can still be saved. Idempotent. */
    public void stop() {
        capture.finish();
    }

    /** Unsubscribes and frees the memory, without saving. Idempotent. */
    @Override
    public void close() {
        closed = true;
        capture.abort();
        window.clear();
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
