package ecal.tests.churn;

import static org.awaitility.Awaitility.await;

import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What a process holds of the things that a node can leak. */
record Footprint(long threads, long descriptors, long mappings, long files) {
    static Footprint of(long pid) throws IOException {
        Path process = Path.of("/proc", Long.toString(pid));
        List<String> descriptors = describe(
                process.resolve("fd"), path -> Files.readSymbolicLink(path).toString());
        List<String> prefixes = descriptors.stream()
                .filter(target -> target.endsWith("_owner"))
                .map(target -> target.replace("_owner", "_"))
                .toList();
        // Pooled threads take seconds to retire, which only the long run waits for.
        Predicate<String> counted =
                name -> name.startsWith("ecal-") && (CyclesTest.SOAK || !name.matches("(?s)ecal-(worker|ring).*"));
        return new Footprint(
                count(describe(process.resolve("task"), task -> Files.readString(task.resolve("comm"))), counted),
                count(descriptors, target -> target.matches("(socket:|anon_inode:|/dev/shm/).*")),
                count(Files.readAllLines(process.resolve("maps")), line -> line.contains(" /dev/shm/")),
                count(
                        describe(Path.of("/dev/shm"), Path::toString),
                        file -> prefixes.stream().anyMatch(file::startsWith)));
    }

    /** Waits until the process holds no more than this. */
    Footprint awaitReturn(long pid) {
        return await().pollInSameThread()
                .atMost(Nodes.WAIT)
                .alias("a return to " + this)
                .until(
                        () -> of(pid),
                        now -> now.threads <= threads
                                && now.descriptors <= descriptors
                                && now.mappings <= mappings
                                && now.files <= files);
    }

    private interface Description {
        String of(Path entry) throws IOException;
    }

    private static long count(List<String> all, Predicate<String> which) {
        return all.stream().filter(which).count();
    }

    private static List<String> describe(Path directory, Description description) throws IOException {
        List<String> found = new ArrayList<>();
        try (Stream<Path> entries = Files.list(directory)) {
            for (Path entry : entries.toList()) {
                try {
                    found.add(description.of(entry));
                } catch (IOException _) {
                    // Gone since the listing.
                }
            }
        }
        return found;
    }
}
