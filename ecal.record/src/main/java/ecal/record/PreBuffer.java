package ecal.record;

import ecal.api.Ecal;
import ecal.api.core.EcalException;
import ecal.record.capture.Block;
import ecal.record.capture.Capture;
import ecal.record.capture.Window;
import ecal.record.model.Nanos;
import ecal.record.model.Remarks;
import ecal.record.model.Sink;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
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
        Capture capture = new Capture(ecal, selection.filter, options.memoryBytes / 2);
        PreBuffer buffer = new PreBuffer(capture, new Window(capture, Nanos.of(span), options.memoryBytes), options);
        capture.start();
        Thread.ofPlatform().daemon().name("ecal-pre-buffer").start(buffer::fill);
        return buffer;
    }

    /**
     * Writes what it holds now to an MCAP file, and goes on buffering meanwhile.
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
        Remarks warnings = new Remarks();
        copy.losses()
                .forEach((topic, count) -> warnings.add(
                        count + " messages of '" + topic + "' were lost, on their way or for lack of memory"));
        // In place, so that a disk that fills up keeps what it has taken.
        try (Sink sink = target.openInPlace(() -> true)) {
            long count = write(copy, sink);
            return new Written(sink.files(), count, warnings.list(), List.of());
        }
    }

    /** Unsubscribes and frees the memory, without saving. Idempotent. */
    @Override
    public void close() {
        closed = true;
        capture.stop();
    }

    private void fill() {
        try {
            while (!capture.backlog().isDone()) {
                capture.backlog().await(TICK_NANOS);
                window.advance();
            }
            window.clear();
        } catch (InterruptedException _) {
            // Saving still takes what the backlog holds, and counts the rest as lost.
        }
    }

    private static long write(Window.Copy copy, Sink sink) {
        long[] count = {0};
        sink.addLosses(copy.losses());
        for (Block block : copy.blocks()) {
            block.forEach(entry -> {
                if (entry.receiveTime() >= copy.from()) {
                    sink.write(entry);
                    count[0]++;
                }
            });
        }
        return count[0];
    }
}
