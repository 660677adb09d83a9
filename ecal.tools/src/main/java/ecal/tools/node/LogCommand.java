package ecal.tools.node;

import ecal.api.core.LogLevel;
import ecal.api.logging.LogEntry;
import ecal.tools.cli.DataCommand;
import ecal.tools.cli.Ending;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Session;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Follows eCAL's system-wide log. */
@Command(
        name = "log",
        description = "Print the log entries of all nodes as they arrive.",
        footer = {"  ecal log", "  ecal log --level error,fatal --json"})
public final class LogCommand extends DataCommand {
    @Option(
            names = "--level",
            split = ",",
            paramLabel = "LEVEL",
            description = "Only these: info, warning, error, fatal, debug1 to debug4.")
    List<LogLevel> levels = new ArrayList<>();

    @Mixin
    Ending ending = new Ending();

    private final BlockingQueue<LogEntry> entries = new ArrayBlockingQueue<>(4096);
    private final AtomicLong lost = new AtomicLong();

    LogCommand() {}

    @Override
    public void run() {
        try (Session session = join()) {
            session.ecal().log().onEntry(entry -> {
                if ((levels.isEmpty() || levels.contains(entry.level())) && !entries.offer(entry)) {
                    lost.incrementAndGet();
                }
            });
            if (!ending.follow(session, () -> printNext(session))) {
                throw new Failure(Failure.TIMED_OUT, "too few log entries came in time");
            }
        }
    }

    private boolean printNext(Session session) {
        LogEntry entry = entries.poll();
        if (entry == null) {
            if (lost.get() > 0) {
                Terminal.note(lost.getAndSet(0) + " entries were lost, because the output was too slow");
            }
            session.pause(Duration.ofMillis(20));
            return false;
        }
        if (json) {
            Terminal.printJson(Json.object(
                    "time_us",
                    TimeUnit.MICROSECONDS.convert(Duration.between(Instant.EPOCH, entry.time())),
                    "host",
                    entry.hostName(),
                    "pid",
                    entry.processId(),
                    "unit",
                    entry.unitName(),
                    "level",
                    word(entry.level()),
                    "message",
                    entry.message()));
        } else {
            Terminal.print(entry.toString());
        }
        return true;
    }
}
