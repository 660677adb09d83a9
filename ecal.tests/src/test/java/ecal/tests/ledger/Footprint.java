package ecal.tests.ledger;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a process and its /dev/shm hold, over the course of a run. */
final class Footprint {
    private static final Pattern OWNER_FILE = Pattern.compile("(ecal_j[0-9a-f]+_)owner");

    /** Each with the growth that counts as noise. */
    private enum Measure {
        HEAP_KIB(1024),
        RESIDENT_KIB(32 * 1024),
        MAPPINGS(40),
        DESCRIPTORS(12),
        THREADS(12),
        UNUSED_FILES(8),
        SHM_KIB(16 * 1024);

        final long noise;

        Measure(long noise) {
            this.noise = noise;
        }
    }

    private final Map<Measure, List<Long>> samples = new EnumMap<>(Measure.class);

    void sample(long pid, long heapKibibytes) throws IOException {
        for (Measure measure : Measure.values()) {
            samples.computeIfAbsent(measure, _ -> new ArrayList<>()).add(read(measure, "/proc/" + pid, heapKibibytes));
        }
    }

    /** Compares the last third of the run with the middle one; in the first, caches and the compiler settle. */
    boolean isFlat() {
        return Stream.of(Measure.values()).allMatch(this::isFlat);
    }

    String report() {
        StringBuilder text = new StringBuilder("Median of each third of the run:\n");
        for (Measure measure : Measure.values()) {
            text.append("%-14s %9d %9d %9d  %s%n"
                    .formatted(
                            measure,
                            median(measure, 0),
                            median(measure, 1),
                            median(measure, 2),
                            isFlat(measure) ? "flat" : "GROWS"));
        }
        return text.toString();
    }

    private boolean isFlat(Measure measure) {
        return median(measure, 2) - median(measure, 1) <= measure.noise;
    }

    private long median(Measure measure, int third) {
        List<Long> all = samples.get(measure);
        List<Long> part = all.subList(all.size() * third / 3, all.size() * (third + 1) / 3);
        return part.stream().sorted().toList().get(part.size() / 2);
    }

    private static long read(Measure measure, String process, long heapKibibytes) throws IOException {
        return switch (measure) {
            case HEAP_KIB -> heapKibibytes;
            case RESIDENT_KIB ->
                Files.readAllLines(Path.of(process + "/status")).stream()
                        .filter(line -> line.startsWith("VmRSS:"))
                        .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                        .sum();
            case MAPPINGS -> Files.readAllLines(Path.of(process + "/maps")).size();
            case DESCRIPTORS -> entries(process + "/fd").count();
            case THREADS -> entries(process + "/task").count();
            case UNUSED_FILES -> unusedFiles(process);
            case SHM_KIB -> usedBytes(new File(process + "/root/dev/shm")) / 1024;
        };
    }

    /** Its own files that it does not map. The count of all files says nothing, as a fault removes them and they return by degrees. */
    private static long unusedFiles(String process) throws IOException {
        String maps = Files.readString(Path.of(process + "/maps"));
        String prefix = null;
        for (File descriptor : entries(process + "/fd").toList()) {
            try {
                Matcher owner = OWNER_FILE.matcher(
                        Files.readSymbolicLink(descriptor.toPath()).toString());
                prefix = owner.find() ? owner.group(1) : prefix;
            } catch (NoSuchFileException _) {
                // It was closed meanwhile.
            }
        }
        String own = Objects.requireNonNull(prefix, "the owner file");
        return entries(process + "/root/dev/shm")
                .map(File::getName)
                .filter(name -> name.startsWith(own) && !maps.contains(name + "\n"))
                .count();
    }

    private static Stream<File> entries(String directory) {
        return Stream.of(new File(directory).listFiles());
    }

    private static long usedBytes(File fileSystem) {
        return fileSystem.getTotalSpace() - fileSystem.getFreeSpace();
    }
}
