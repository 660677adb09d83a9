package ecal.tools.recording;

import ecal.api.core.EcalException;
import ecal.record.Recording;
import ecal.record.Written;
import ecal.tools.cli.DataCommand;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Json;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A command that works with recordings. It puts the library's refusals into a command's words. */
abstract class RecordingTask extends DataCommand {
    private final Set<String> damage = new HashSet<>();

    private final Set<String> noted = new HashSet<>();

    abstract void work();

    @Override
    public final void run() {
        try {
            work();
        } catch (IllegalArgumentException e) {
            throw new Failure(Failure.USAGE, String.valueOf(e.getMessage()));
        } catch (EcalException e) {
            throw e.getCause() instanceof FileAlreadyExistsException
                    ? new Failure(Failure.FAILED, e.getMessage() + " with --force")
                    : e;
        }
        if (!damage.isEmpty()) {
            throw new Failure(Failure.FAILED, "parts of the recording are unreadable, and were left out");
        }
    }

    /** Opens recordings, and says what is wrong with them. */
    final Recording open(List<Path> paths) {
        for (Path path : paths) {
            if (Files.notExists(path)) {
                throw new Failure(Failure.NOT_FOUND, "found no recording '" + path + "'");
            }
        }
        Recording recording = Recording.open(paths.toArray(Path[]::new));
        recording.warnings().forEach(Terminal::note);
        noted.addAll(recording.warnings());
        recording.damage().forEach(this::noteDamage);
        return recording;
    }

    /** The command goes on, and fails at its end. */
    final void noteDamage(String what) {
        if (damage.size() < 100 && damage.add(what)) {
            Terminal.note(what);
        }
    }

    final void report(Written written) {
        written.damage().forEach(this::noteDamage);
        written.warnings().stream().filter(warning -> !noted.contains(warning)).forEach(Terminal::note);
        if (json) {
            Terminal.printJson(Json.object(
                    "files",
                    names(written.files()),
                    "messages",
                    written.messageCount(),
                    "warnings",
                    written.warnings(),
                    "damage",
                    written.damage()));
        } else {
            Terminal.note("wrote " + written.messageCount() + " messages to " + listed(written.files()));
        }
    }

    static long micros(Instant time) {
        return time.getEpochSecond() * 1_000_000 + time.getNano() / 1000;
    }

    static double seconds(Duration time) {
        return time.toNanos() / 1e9;
    }

    static double seconds(Recording recording) {
        return seconds(recording.elapsed(recording.end()));
    }

    static List<String> names(List<Path> files) {
        return files.stream().map(Path::toString).toList();
    }

    static String listed(List<Path> files) {
        return files.size() == 1
                ? files.getFirst().toString()
                : files.size() + " files, " + files.getFirst() + " to " + files.getLast();
    }
}
