package ecal.tests.crashes;

import ecal.shm.file.ShmFile;
import ecal.shm.file.StaleFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The files in /dev/shm of a {@link Victim}. No victim subscribes to native eCAL, so native files in it are its own. */
final class Leftovers {
    private static final Pattern STEM =
            Pattern.compile("(?<=/dev/shm/)ecal_([0-9a-f]{6,}|j[0-9a-f]{16}(?=_owner)|shutdown_process_\\d+)");

    private final List<String> stems;

    private Leftovers(List<String> stems) {
        this.stems = stems;
    }

    /** Reads the mappings and descriptors of a stopped process. */
    static Leftovers of(long pid) {
        Path process = Path.of("/proc", Long.toString(pid));
        try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(process.resolve("fd"))) {
            StringBuilder paths = new StringBuilder(Files.readString(process.resolve("maps")));
            for (Path descriptor : descriptors) {
                paths.append(Files.readSymbolicLink(descriptor)).append('\n');
            }
            return new Leftovers(STEM.matcher(paths)
                    .results()
                    .map(MatchResult::group)
                    .distinct()
                    .toList());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** To be called once the process is dead. */
    void remove() {
        for (String stem : stems) {
            // A Java process also opens the owner files of others, to see whether they are alive.
            if (!stem.startsWith("ecal_j") || StaleFiles.isAbandoned(stem + "_owner")) {
                ShmFile.unlink(stem);
                ShmFile.list(stem + "_").forEach(ShmFile::unlink);
            }
        }
    }
}
