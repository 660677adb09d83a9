package ecal.record;

import ecal.api.core.EcalException;
import ecal.record.capture.Backlog;
import ecal.record.capture.Block;
import ecal.record.capture.Capture;
import ecal.record.mcap.McapSink;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Writes a capture's messages to files on a thread of its own, until the capture stops or writing fails. */
final class Scribe {
    /** The longest that a message waits for its chunk to fill. */
    private static final long FLUSH_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

    private static final long SYNC_MILLIS = 500;

    private final Capture capture;
    private final McapSink sink;
    private final RecordingWriter writer;
    private final CountDownLatch written = new CountDownLatch(1);
    private final CompletableFuture<Map<String, Long>> stored = new CompletableFuture<>();
    private final AtomicReference<@Nullable EcalException> failure = new AtomicReference<>();

    Scribe(Capture capture, McapSink sink) {
        this.capture = capture;
        this.sink = sink;
        writer = new RecordingWriter(() -> sink);
    }

    void start() {
        Thread.ofPlatform().daemon().name("ecal-record").start(this::write);
        Thread.ofPlatform().daemon().name("ecal-record-sync").start(this::sync);
    }

    /** Completes when the files are closed, with the messages that they hold by topic. */
    CompletableFuture<Map<String, Long>> stored() {
        return stored;
    }

    Optional<EcalException> failure() {
        return Optional.ofNullable(failure.get());
    }

    private void write() {
        try {
            attempt(this::writeAll);
            attempt(capture::abort);
            attempt(sink::flush);
            attempt(() -> sink.addLosses(lastLosses()));
            failure().ifPresent(cause -> attempt(() -> sink.noteFailure(String.valueOf(cause.getMessage()))));
            attempt(sink::close);
        } finally {
            written.countDown();
            try {
                stored.complete(sink.stored());
            } catch (RuntimeException | Error e) {
                stored.completeExceptionally(e);
            }
        }
    }

    private void writeAll() throws InterruptedException {
        Backlog backlog = capture.backlog();
        long due = System.nanoTime() + FLUSH_NANOS;
        while (!backlog.isDone() && failure.get() == null) {
            backlog.await(due - System.nanoTime());
            boolean isDue = System.nanoTime() - due >= 0;
            if (isDue) {
                due = System.nanoTime() + FLUSH_NANOS;
                // A step is seen even while no message comes.
                long _ = backlog.now();
                backlog.sealIfAlone();
            }
            Block block = backlog.poll();
            backlog.takeSteps().forEach(sink::addStep);
            if (block != null) {
                block.forEach(writer::write);
                backlog.giveBack(block);
            }
            if (isDue) {
                sink.flush();
                sink.addLosses(capture.newLosses());
            }
        }
    }

    /** Includes what was accepted, but after a failure is not in the files. */
    private Map<String, Long> lastLosses() {
        Map<String, Long> losses = capture.newLosses();
        Map<String, Long> whole = sink.stored();
        capture.taps()
                .forEach(
                        (topic, tap) -> losses.merge(topic, tap.messages() - whole.getOrDefault(topic, 0L), Long::sum));
        losses.values().removeIf(count -> count <= 0);
        return losses;
    }

    /** Limits what a power cut takes. Waiting for the disk here keeps the writing thread free. */
    private void sync() {
        attempt(() -> {
            while (!written.await(SYNC_MILLIS, TimeUnit.MILLISECONDS)) {
                sink.sync();
            }
        });
    }

    private interface Step {
        void run() throws InterruptedException;
    }

    private void attempt(Step step) {
        try {
            step.run();
        } catch (InterruptedException | RuntimeException | Error e) {
            failure.compareAndSet(
                    null,
                    new EcalException(
                            "The recording has ended early. " + (e instanceof EcalException ? e.getMessage() : e), e));
        }
    }
}
