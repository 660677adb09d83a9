package ecal.tools.recording;

import ecal.api.monitoring.Snapshot;
import ecal.record.PreBuffer;
import ecal.record.Recorder;
import ecal.record.Selection;
import ecal.record.Tally;
import ecal.record.WriteOptions;
import ecal.record.Written;
import ecal.tools.cli.Bytes;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Keyboard;
import ecal.tools.cli.Seconds;
import ecal.tools.cli.Session;
import ecal.tools.cli.Table;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Json;
import ecal.tools.recclient.RecClient;
import ecal.tools.recclient.Store;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Records until it is stopped. */
@Command(
        name = "record",
        description = "Record topics to an MCAP file. Ctrl-C finishes the file.",
        footer = {
            "  ecal record -o drive.mcap",
            "  ecal record person 'camera/*' --exclude '*/raw' --duration 60 -o drive.mcap",
            "  ecal record --pre-buffer 30 -o incident.mcap",
            "  ecal record --serve -o /data/measurements"
        })
public final class RecordCommand extends RecordingTask {
    private static final Duration TICK = Duration.ofMillis(100);
    /** An exiting JVM waits for the queue to be written, however slow the disk is. */
    private static final Duration GRACE = Duration.ofHours(1);

    @Parameters(paramLabel = "TOPIC", description = "Names or globs; by default all.")
    List<String> topics = new ArrayList<>();

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "FILE.mcap",
            description = "The file to write; with --serve, the folder that holds all measurements.")
    Path output = Path.of("");

    @Option(
            names = "--exclude",
            paramLabel = "PATTERN",
            description = "Leave out this topic, or those that a glob matches. Repeatable.")
    List<String> excluded = new ArrayList<>();

    @Option(
            names = "--duration",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "End after this time.")
    @Nullable
    Duration duration;

    @Option(
            names = "--pre-buffer",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description =
                    "Keep only the last seconds, in memory. Save them at the end, and on a terminal at each press of s.")
    @Nullable
    Duration preBuffer;

    @Option(
            names = "--memory",
            paramLabel = "SIZE",
            converter = Bytes.class,
            description = "The most memory for messages that wait for the disk or are pre-buffered (default: 256M).")
    @Nullable
    Long memory;

    @Option(
            names = "--never-wait",
            description = "Hold no publisher back; drop and count even reliable messages if the disk is too slow.")
    boolean neverWait;

    @Option(names = "--serve", description = "Be this host's client of eCAL Rec, which says what to record and when.")
    boolean serve;

    @Mixin
    Writing writing = new Writing();

    private long started;

    RecordCommand() {}

    @Override
    protected String unitName() {
        return serve ? RecClient.UNIT_NAME : super.unitName();
    }

    @Override
    void work() {
        Selection selection = Selection.topics(topics.toArray(String[]::new)).except(excluded.toArray(String[]::new));
        WriteOptions options = writing.options().neverWait(neverWait);
        options = memory == null ? options : options.memoryBytes(memory);
        if (serve) {
            serve(options);
            return;
        }
        try (Session session = joinToFinish(GRACE)) {
            if (preBuffer == null) {
                record(session, selection, options);
            } else {
                buffer(session, selection, options, preBuffer);
            }
        }
    }

    private void serve(WriteOptions options) {
        if (!topics.isEmpty()
                || !excluded.isEmpty()
                || duration != null
                || preBuffer != null
                || writing.splitBytes != null
                || writing.splitTime != null
                || writing.force
                || json) {
            throw new Failure(
                    Failure.USAGE,
                    "with --serve, eCAL Rec chooses the topics, times and files; only --memory, --never-wait and --compression apply");
        }
        Store store = new Store(output);
        try (Session session = joinToFinish(GRACE)) {
            RecClient client = new RecClient(session.ecal(), store, options, Terminal::note);
            try (client) {
                Terminal.note("waiting for eCAL Rec as the client on "
                        + session.ecal().hostName() + ", with " + store);
                client.serve();
            }
            client.failIfIncomplete();
        }
    }

    private void record(Session session, Selection selection, WriteOptions options) {
        Recorder recorder = Recorder.start(session.ecal(), output, selection, options);
        try (recorder) {
            Terminal.note("recording to " + output + (duration == null ? "; Ctrl-C finishes it" : ""));
            Progress progress = new Progress();
            started = System.nanoTime();
            boolean checked = false;
            while (recorder.failure().isEmpty() && tick(session)) {
                progress.show(recorder.tallies());
                if (!checked && session.hasHeardEveryone()) {
                    checked = true;
                    noteAbsent(session);
                }
            }
            Terminal.status("finishing " + recorder.files().getLast());
        } finally {
            summarize(recorder);
        }
        failIfLost(Progress.sum(recorder.tallies(), Tally::lost));
    }

    private static void failIfLost(long lost) {
        if (lost > 0) {
            throw new Failure(Failure.INCOMPLETE, "the recording lacks " + lost + " messages");
        }
    }

    private void summarize(Recorder recorder) {
        Map<String, Tally> tallies = recorder.tallies();
        long lost = Progress.sum(tallies, Tally::lost);
        Terminal.note("recorded " + Progress.sum(tallies, Tally::messages) + " messages to " + listed(recorder.files())
                + (lost == 0 ? "" : "; " + lost + " were LOST"));
        Table table = table("TOPIC", "MESSAGES", "RECEIVED", "LOST");
        tallies.forEach((topic, tally) -> table.add(
                Json.object("topic", topic, "messages", tally.messages(), "size", tally.bytes(), "lost", tally.lost()),
                topic,
                tally.messages(),
                Bytes.show((double) tally.bytes()),
                tally.lost()));
        table.print("found no topic to record; 'ecal doctor' may say why");
    }

    private void buffer(Session session, Selection selection, WriteOptions options, Duration span) {
        PreBufferFiles files = new PreBufferFiles(output, writing.force);
        try (PreBuffer buffer = PreBuffer.start(session.ecal(), span, selection, options);
                Keyboard keys = new Keyboard()) {
            Terminal.note("buffering; " + (keys.isPresent() ? "s saves, and " : "") + "Ctrl-C saves and ends");
            started = System.nanoTime();
            long lost = 0;
            while (tick(session)) {
                if (keys.poll() == 's') {
                    lost += save(buffer, files);
                }
            }
            buffer.stop();
            failIfLost(lost + save(buffer, files));
        }
    }

    /** Returns how many messages the file lacks. */
    private long save(PreBuffer buffer, PreBufferFiles files) {
        Written written = buffer.save(files.next());
        report(written);
        return written.losses().values().stream().mapToLong(Long::longValue).sum();
    }

    /** Waits briefly, and returns whether to go on. */
    private boolean tick(Session session) {
        Duration left = duration == null ? TICK : duration.minusNanos(System.nanoTime() - started);
        return left.isPositive() && !session.ecal().awaitShutdown(Collections.min(List.of(left, TICK)));
    }

    private void noteAbsent(Session session) {
        for (String pattern : topics) {
            Session.absence(
                            "publisher of",
                            pattern,
                            Selection.topics(pattern)::includes,
                            session.others(Snapshot::publishers))
                    .ifPresent(sentence -> Terminal.note(sentence + " (waiting)"));
        }
    }
}
