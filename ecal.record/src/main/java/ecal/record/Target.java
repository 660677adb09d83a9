package ecal.record;

import ecal.api.core.EcalException;
import ecal.record.hdf5.Measurement;
import ecal.record.hdf5.MeasurementSink;
import ecal.record.io.Failures;
import ecal.record.mcap.McapReader;
import ecal.record.mcap.McapSink;
import ecal.record.model.Remarks;
import ecal.record.model.Sink;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Where a recording is to be written, and what may be replaced for that. */
final class Target {
    static final String STAGE_PREFIX = ".ecal-unfinished-";

    private final Path path;
    private final WriteOptions options;

    Target(Path path, WriteOptions options) {
        this.path = path;
        this.options = options;
    }

    static Target mcap(Path file, WriteOptions options) {
        if (!isMcap(file)) {
            throw new IllegalArgumentException(
                    "The name of a recording must end in " + McapSink.SUFFIX + ", but is " + file);
        }
        return new Target(file, options);
    }

    /** Starts an MCAP file in place, so that it can be read whatever becomes of the process. */
    McapSink openInPlace(BooleanSupplier hasTime) {
        BooleanSupplier compress = options.compress(hasTime);
        try {
            for (Path old : replaced(List.of())) {
                if (!old.equals(path)) {
                    Files.delete(old);
                }
            }
        } catch (IOException e) {
            throw Failures.writing(path, e);
        }
        return new McapSink(path, options.overwrite, options.parts, "", compress);
    }

    /**
     * Writes a whole recording into a folder beside the target, and moves it there once it is complete.
     *
     * @param sources files that must not be replaced
     * @param content returns the number of messages that it wrote
     */
    Written write(List<Path> sources, String profile, ToLongFunction<Sink> content, Remarks warnings, Remarks damage) {
        try {
            replaced(sources);
            Path place = Files.isDirectory(path)
                    ? path
                    : Objects.requireNonNull(path.toAbsolutePath().getParent());
            Path stage = Files.createTempDirectory(place, STAGE_PREFIX);
            try {
                Sink sink = openIn(stage, profile);
                long count;
                try (sink) {
                    count = content.applyAsLong(sink);
                }
                sink.warnings().forEach(warnings::add);
                UnaryOperator<Path> finalPlace = file -> isMcap(path)
                        ? path.resolveSibling(stage.relativize(file))
                        : path.resolve(stage.relativize(file));
                moveOut(stage, finalPlace, replaced(sources));
                return new Written(
                        sink.files().stream().map(finalPlace).toList(), count, warnings.list(), damage.list());
            } catch (EcalException e) {
                // The user knows nothing of the stage.
                throw new EcalException(
                        String.valueOf(e.getMessage())
                                .replace(stage + "/", isMcap(path) && path.getParent() == null ? "" : place + "/"),
                        Objects.requireNonNullElse(e.getCause(), e));
            } finally {
                for (Path left : below(stage).reversed()) {
                    Files.delete(left);
                }
            }
        } catch (IOException e) {
            throw Failures.writing(path, e);
        }
    }

    private Sink openIn(Path stage, String profile) {
        String name = String.valueOf(path.toAbsolutePath().normalize().getFileName());
        return isMcap(path)
                ? new McapSink(stage.resolve(name), false, options.parts, profile, options.compress(() -> true))
                : new MeasurementSink(stage, name, options.parts, options.keepTies);
    }

    private void moveOut(Path stage, UnaryOperator<Path> finalPlace, List<Path> replaced) throws IOException {
        Set<Path> stale = new HashSet<>(replaced);
        for (Path file : below(stage)) {
            Path moved = finalPlace.apply(file);
            if (Files.isRegularFile(file) && Files.exists(moved, LinkOption.NOFOLLOW_LINKS) && !stale.contains(moved)) {
                throw new IOException("its part " + moved + " would replace another recording; choose another name");
            }
        }
        for (Path file : below(stage)) {
            Path moved = finalPlace.apply(file);
            if (Files.isRegularFile(file)) {
                Files.createDirectories(
                        Objects.requireNonNull(moved.toAbsolutePath().getParent()));
                if (stale.remove(moved)) {
                    Files.move(file, moved, StandardCopyOption.ATOMIC_MOVE);
                } else {
                    Files.move(file, moved);
                }
            }
        }
        for (Path old : stale) {
            Files.delete(old);
        }
    }

    /** The files of the recording that has this name now. It is an error if they may not be replaced. */
    private List<Path> replaced(List<Path> sources) throws IOException {
        List<Path> old = isMcap(path) ? oldParts() : oldMeasurement();
        for (Path file : old) {
            for (Path source : sources) {
                if (Files.exists(file) && Files.exists(source) && Files.isSameFile(file, source)) {
                    throw new IOException("that would replace " + source + ", which is being read");
                }
            }
        }
        if (!old.isEmpty() && !options.overwrite) {
            throw Failures.writing(isMcap(path) ? old.getFirst() : path, new FileAlreadyExistsException(""));
        }
        return old;
    }

    private List<Path> oldParts() throws IOException {
        if (Files.isDirectory(path)) {
            throw new IOException("it is a folder");
        }
        if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            return List.of();
        }
        // A file that is only named like a part is another recording.
        String series = McapReader.series(path);
        Pattern part = Pattern.compile(
                Pattern.quote(String.valueOf(path.getFileName()).replaceFirst("\\.mcap$", "")) + "_\\d+\\.mcap");
        try (Stream<Path> siblings = series.isEmpty()
                ? Stream.empty()
                : Files.list(Objects.requireNonNull(path.toAbsolutePath().getParent()))) {
            return Stream.concat(
                            Stream.of(path),
                            siblings.map(file -> String.valueOf(file.getFileName()))
                                    .filter(part.asMatchPredicate())
                                    .map(path::resolveSibling)
                                    .filter(file -> McapReader.series(file).equals(series)))
                    .toList();
        }
    }

    /** Only a folder that is marked as a measurement is ever cleared, and only of a measurement's files. */
    private List<Path> oldMeasurement() throws IOException {
        if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            return List.of();
        }
        List<Path> top;
        try (Stream<Path> entries = Files.isDirectory(path) ? Files.list(path) : Stream.of(path)) {
            top = entries.filter(entry -> !isStaged(entry)).toList();
        }
        if (!Files.isDirectory(path)
                || (!top.isEmpty()
                        && top.stream().noneMatch(entry -> entry.toString().endsWith(Measurement.MARKER)))) {
            throw new IOException("it exists and is not a measurement; choose a new folder, or a name that ends in "
                    + McapSink.SUFFIX);
        }
        List<Path> old = new ArrayList<>();
        for (Path entry : top) {
            for (Path file : below(entry)) {
                String name = path.relativize(file).toString();
                if (name.endsWith(Measurement.SUFFIX)
                        || name.endsWith(Measurement.MARKER)
                        || Measurement.DOCUMENTS.contains(name)) {
                    old.add(file);
                }
            }
        }
        return old;
    }

    private static boolean isStaged(Path entry) {
        return String.valueOf(entry.getFileName()).startsWith(STAGE_PREFIX);
    }

    private static boolean isMcap(Path path) {
        return path.toString().endsWith(McapSink.SUFFIX);
    }

    private static List<Path> below(Path folder) throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            return all.toList();
        } catch (UncheckedIOException e) {
            throw Objects.requireNonNull(e.getCause());
        }
    }
}
