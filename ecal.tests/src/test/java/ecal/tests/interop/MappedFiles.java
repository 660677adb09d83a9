package ecal.tests.interop;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The files in /dev/shm that a process had mapped at one moment, with their locks and events. */
final class MappedFiles {
    private static final Path DIRECTORY = Path.of("/dev/shm");
    private static final Pattern NAME = Pattern.compile("(?<=/dev/shm/)ecal_\\S+");

    private final List<String> names;

    private MappedFiles(List<String> names) {
        this.names = names;
    }

    static MappedFiles of(long pid) {
        return new MappedFiles(
                mappings(pid).stream().flatMap(MappedFiles::nameIn).toList());
    }

    /** The file that holds an address of this process. */
    static Optional<String> nameAt(long address) {
        return mappings(ProcessHandle.current().pid()).stream()
                .filter(mapping -> {
                    String[] range = mapping.split("[- ]", 3);
                    return Long.parseUnsignedLong(range[0], 16) <= address
                            && address < Long.parseUnsignedLong(range[1], 16);
                })
                .flatMap(MappedFiles::nameIn)
                .findFirst();
    }

    /** Those that exist now. */
    List<String> present() {
        try (Stream<Path> files = Files.list(DIRECTORY)) {
            return files.map(file -> file.getFileName().toString())
                    .filter(file -> names.stream().anyMatch(name -> file.equals(name) || file.startsWith(name + "_")))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Removes them, which nobody does for a native process that was killed. */
    void remove() throws IOException {
        for (String name : present()) {
            Files.deleteIfExists(DIRECTORY.resolve(name));
        }
    }

    private static Stream<String> nameIn(String mapping) {
        return NAME.matcher(mapping).results().map(MatchResult::group);
    }

    private static List<String> mappings(long pid) {
        try {
            return Files.readAllLines(Path.of("/proc", Long.toString(pid), "maps"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
