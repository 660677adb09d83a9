package ecal.record;

import ecal.api.core.EcalException;
import ecal.record.hdf5.Measurement;
import ecal.record.hdf5.MeasurementReader;
import ecal.record.io.Failures;
import ecal.record.io.Inputs;
import ecal.record.io.Names;
import ecal.record.io.Unreadable;
import ecal.record.mcap.McapReader;
import ecal.record.mcap.McapSink;
import ecal.record.model.Contents;
import ecal.record.model.Extras;
import ecal.record.model.Interner;
import ecal.record.model.Library;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the files that paths stand for, and opens each by its format. */
final class Sources {
    private static final int MAX_FILES = 100_000;
    private static final int MAX_SEARCHED_BYTES = 1 << 20;
    /** Puts {@code drive_2} before {@code drive_10}. */
    private static final Comparator<Path> BY_PART =
            Comparator.<Path>comparingInt(path -> path.toString().length()).thenComparing(Comparator.naturalOrder());

    private final Inputs inputs;
    private final Interner interner = new Interner();
    private final Set<Path> seen = new HashSet<>();
    private final List<Contents> files = new ArrayList<>();

    private Sources(Inputs inputs) {
        this.inputs = inputs;
    }

    /** A file that was named must open. In a folder, one that does not counts as damage, unless none does. */
    static Library open(List<Path> paths, Inputs inputs) {
        Sources sources = new Sources(inputs);
        for (Path path : paths) {
            try {
                sources.add(path);
            } catch (IOException e) {
                throw new Unreadable(Failures.reason(e)).in(path);
            } catch (UncheckedIOException e) {
                throw new Unreadable("below it, " + e.getCause()).in(path);
            } catch (Unreadable e) {
                throw e.in(path);
            }
        }
        return new Library(sources.files);
    }

    private void add(Path path) throws IOException {
        if (Files.isDirectory(path)) {
            addFolder(path);
        } else if (Names.endsIn(path, Measurement.MARKER)) {
            addFolder(Objects.requireNonNull(path.toRealPath().getParent()));
        } else if (seen.add(path.toRealPath())) {
            files.add(read(path));
        }
    }

    private void addFolder(Path folder) throws IOException {
        List<Path> found;
        try (Stream<Path> below = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            found = below.filter(file -> isRecording(folder.relativize(file)) && !Files.isDirectory(file))
                    .limit(MAX_FILES + 1)
                    .sorted(BY_PART)
                    .toList();
        }
        Unreadable.require(
                !found.isEmpty(), "the folder has no " + McapSink.SUFFIX + " or " + Measurement.SUFFIX + " file");
        Unreadable.require(found.size() <= MAX_FILES, "the folder has more than 100,000 recordings");
        List<EcalException> failures = new ArrayList<>();
        for (Path file : found) {
            try {
                if (seen.add(Files.exists(file) ? file.toRealPath() : file)) {
                    files.add(read(file));
                }
            } catch (Unreadable e) {
                failures.add(e.in(file));
                files.add(new Contents(file));
                files.getLast().damage.add(failures.getLast());
            }
        }
        if (failures.size() == found.size()) {
            throw failures.getFirst();
        }
        Measurement.DOCUMENTS.forEach(name -> addDocument(folder.resolve(name), name));
    }

    private void addDocument(Path path, String name) {
        Contents contents = files.getLast();
        if (Files.isRegularFile(path)) {
            Inputs.Input file = inputs.add(path);
            if (file.size() <= MAX_SEARCHED_BYTES) {
                contents.attempt(() -> new String(file.bytes("its description", 0, file.size()), StandardCharsets.UTF_8)
                        .lines()
                        .filter(line -> line.startsWith(Measurement.LACK))
                        .forEach(line -> contents.lacks.add(line.substring(Measurement.LACK.length()))));
            }
            if (file.size() > 0) {
                contents.attachments.add(new Extras.Attached(name, "text/plain", 0, 0, file.size(), () -> {
                    try {
                        return file.bytes("it", 0, file.size());
                    } catch (Unreadable e) {
                        throw e.in(path);
                    }
                }));
            }
        }
    }

    private Contents read(Path path) {
        Inputs.Input file = inputs.add(path);
        if (McapReader.recognises(file)) {
            return McapReader.read(file, interner);
        }
        if (MeasurementReader.recognises(file)) {
            return MeasurementReader.read(file, interner);
        }
        throw new Unreadable(
                file.size() == 0 ? "it is empty" : "it is neither MCAP nor HDF5, or its writer did not finish it");
    }

    /** An export that was killed has left its unfinished files in a folder of their own. */
    static boolean isRecording(Path relative) {
        return (Names.endsIn(relative, McapSink.SUFFIX) || Names.endsIn(relative, Measurement.SUFFIX))
                && !relative.toString().contains(Names.UNFINISHED);
    }
}
