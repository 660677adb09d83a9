package ecal.tests.programs;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The files in /dev/shm that belong to a running process. */
final class OwnFiles {
    private static final Pattern NAME_START = Pattern.compile("(?<=/dev/shm/)ecal_j[^_\\s]+_(?=owner)");

    private final Set<String> prefixes = new TreeSet<>();

    private OwnFiles() {}

    /** Finds them by the owner file that the process holds open. */
    static OwnFiles of(long pid) throws IOException {
        Path process = Path.of("/proc", Long.toString(pid));
        StringBuilder paths = new StringBuilder();
        try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(process.resolve("fd"))) {
            for (Path descriptor : descriptors) {
                try {
                    paths.append(Files.readSymbolicLink(descriptor)).append('\n');
                } catch (NoSuchFileException _) {
                    // It was closed since the listing.
                }
            }
        }
        OwnFiles files = new OwnFiles();
        NAME_START.matcher(paths).results().map(MatchResult::group).forEach(files.prefixes::add);
        files.prefixes.add("ecal_shutdown_process_" + pid + "_");
        return files;
    }

    /** The names that exist now, including those that the process made later. */
    List<String> present() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("/dev/shm"))) {
            return files.map(file -> file.getFileName().toString())
                    .filter(name -> prefixes.stream().anyMatch(name::startsWith))
                    .toList();
        }
    }
}
