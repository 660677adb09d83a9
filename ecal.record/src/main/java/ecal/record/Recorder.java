package ecal.record;

import ecal.api.Ecal;
import ecal.api.core.EcalException;
import ecal.record.capture.Capture;
import ecal.record.mcap.McapSink;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Records topics to MCAP files. Thread-safe. It is a subscriber like any other: a reliable publisher waits for it, and
 * what it misses of any other is counted.
 *
 * {@snippet :
 * try (Recorder recorder = Recorder.start(ecal, Path.of("drive.mcap"), Selection.all(), WriteOptions.defaults())) {
 *     ecal.awaitShutdown();
 * }
 * }
 */
public final class Recorder implements AutoCloseable {
    private static final System.Logger LOG = System.getLogger(Recorder.class.getName());

    private final Capture capture;
    private final McapSink sink;
    private final Scribe scribe;
    private final Thread atExit;
    private final AtomicBoolean told = new AtomicBoolean();

    private Recorder(Capture capture, McapSink sink, Thread atExit) {
        this.atExit = atExit;
        this.capture = capture;
        this.sink = sink;
        scribe = new Scribe(capture, sink);
    }

    /**
     * Starts to record. Topics that are named in full are subscribed to at once, so that a publisher that waits for its
     * subscribers loses nothing; others when they are discovered. A recorder that is open when the JVM exits is closed
     * then, unless the node's {@code java.shutdown_hook} is off.
     *
     * @param ecal the node that subscribes, and whose clock gives the receive times
     * @param file its name ends in {@code .mcap}
     * @param selection the topics
     * @param options compression, splitting and the queue's size
     * @return the running recorder
     * @throws EcalException if the file exists and may not be replaced, or cannot be written
     */
    public static Recorder start(Ecal ecal, Path file, Selection selection, WriteOptions options) {
        Target target = Target.mcap(file, options);
        Capture capture = new Capture(ecal, selection.filter, options.memoryBytes, options.neverWait);
        return start(ecal, target, capture, capture::start, () -> {});
    }

    /** At the JVM's exit, {@code drain} precedes the end of the capture. */
    static Recorder start(Ecal ecal, Target target, Capture capture, Runnable subscribe, Runnable drain) {
        CompletableFuture<Optional<Recorder>> started = new CompletableFuture<>();
        Thread atExit = Thread.ofPlatform()
                .name("ecal-record-exit")
                .unstarted(() -> started.join().ifPresent(recorder -> {
                    drain.run();
                    recorder.finish();
                }));
        // Before subscribing, as a publisher may send at once and then end this process.
        if (ecal.configuration().shutdownHook()) {
            addHook(atExit);
        }
        try {
            subscribe.run();
            Recorder recorder = new Recorder(capture, target.openInPlace(capture.backlog()::hasTime), atExit);
            recorder.begin();
            started.complete(Optional.of(recorder));
            return recorder;
        } finally {
            if (started.complete(Optional.empty())) {
                capture.abort();
                removeHook(atExit);
            }
        }
    }

    /** {@return the counts of each topic that it has subscribed to, sorted by name} */
    public Map<String, Tally> tallies() {
        Optional<Map<String, Long>> stored =
                scribe.stored().isDone() ? Optional.of(scribe.stored().join()) : Optional.empty();
        Map<String, Tally> tallies = new TreeMap<>();
        capture.taps().forEach((topic, tap) -> {
            long accepted = tap.messages();
            long kept = stored.map(counts -> counts.getOrDefault(topic, 0L)).orElse(accepted);
            tallies.put(topic, new Tally(kept, tap.bytes(), tap.lost() + accepted - kept));
        });
        return Collections.unmodifiableMap(tallies);
    }

    /** {@return the files that it has started, in order} */
    public List<Path> files() {
        return sink.files();
    }

    /** {@return why it has stopped by itself, as on a full disk} Its files are readable up to there. */
    public Optional<EcalException> failure() {
        Optional<EcalException> failure = scribe.failure();
        failure.ifPresent(_ -> told.set(true));
        return failure;
    }

    /**
     * Writes what was already sent, finishes the file, and waits until the disk has it. That takes as long as the disk
     * does, and ignores interrupts. Idempotent.
     *
     * @throws EcalException if there was a {@link #failure()}
     */
    @Override
    public void close() {
        finish();
        removeHook(atExit);
        Optional<EcalException> failure = failure();
        if (failure.isPresent()) {
            throw new EcalException(String.valueOf(failure.get().getMessage()), failure.get());
        }
    }

    private void begin() {
        scribe.start();
        // A program that never asks must not believe that it is still recording.
        var _ = scribe.stored()
                .whenComplete((_, _) -> scribe.failure()
                        .ifPresent(failure -> CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS)
                                .execute(() -> {
                                    if (!told.get()) {
                                        LOG.log(System.Logger.Level.ERROR, failure.getMessage());
                                    }
                                })));
    }

    private static void addHook(Thread hook) {
        try {
            Runtime.getRuntime().addShutdownHook(hook);
        } catch (IllegalStateException e) {
            throw new EcalException("Cannot start a recorder: the JVM is exiting", e);
        }
    }

    private static void removeHook(Thread hook) {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException _) {
            // The hook is running already, and finds nothing left to do.
        }
    }

    private void finish() {
        if (!scribe.stored().isDone()) {
            capture.finish();
            scribe.stored().join();
        }
    }
}
