package ecal.record;

import ecal.record.hdf5.Measurement;
import ecal.record.hdf5.MeasurementReader;
import ecal.record.io.Failures;
import ecal.record.io.Names;
import ecal.record.mcap.McapReader;
import ecal.record.mcap.McapSink;
import ecal.record.model.Contents;
import ecal.record.model.Parts;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Where a recording is to be written, and what may be replaced for that. */
record Target(Path path, WriteOptions options) {
    static Target mcap(Path file, WriteOptions options) {
        Target target = new Target(file, options);
        if (!target.isMcap()) {
            throw new IllegalArgumentException(
                    "The name of a recording must end in " + McapSink.SUFFIX + ", but is " + file);
        }
        return target;
    }

    boolean isMcap() {
        return Names.endsIn(path, McapSink.SUFFIX);
    }

    /** Starts an MCAP file in place, so that it can be read whatever becomes of the process. Only then does the old one go. */
    McapSink openInPlace(BooleanSupplier hasTime) {
        BooleanSupplier compress = options.compress(hasTime);
        try {
            List<Path> old = replaced(List.of());
            McapSink sink = new McapSink(path, options.overwrite, options.parts, "", compress);
            // A part that stays is skipped like any other name that is taken.
            old.stream().skip(1).forEach(part -> part.toFile().delete());
            return sink;
        } catch (IOException e) {
            throw Failures.writing(path, e);
        }
    }

    /** The files of the recording that has this name now. It is an error if they may not be replaced. */
    List<Path> replaced(List<Path> sources) throws IOException {
        if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            return List.of();
        }
        List<Path> old = isMcap() ? oldParts() : oldMeasurement();
        for (Path file : old) {
            for (Path source : sources) {
                if (Files.exists(file) && Files.exists(source) && Files.isSameFile(file, source)) {
                    throw new IOException("that would replace " + source + ", which is being read");
                }
            }
        }
        if (!old.isEmpty() && !options.overwrite) {
            throw Failures.writing(path, new FileAlreadyExistsException(""));
        }
        return old;
    }

    /** A part says which recording it belongs to, and under which number it was written. A copy has another name. */
    private List<Path> oldParts() throws IOException {
        if (Files.isDirectory(path)) {
            throw new IOException("it is a folder");
        }
        Contents first = McapReader.readStart(path);
        List<Path> old = new ArrayList<>(List.of(path));
        if (!first.series.isEmpty() && first.part == 0) {
            for (Path sibling :
                    entries(Objects.requireNonNull(path.toAbsolutePath().getParent()))) {
                Path file = path.resolveSibling(sibling.getFileName());
                Contents other = Names.endsIn(file, McapSink.SUFFIX) ? McapReader.readStart(file) : first;
                if (other.series.equals(first.series)
                        && other.part > 0
                        && file.equals(Parts.name(path, other.number))) {
                    old.add(file);
                }
            }
        }
        return old;
    }

    /** A measurement's files bear no common id. So a folder is cleared only if it has no recording but those in the usual row. */
    private List<Path> oldMeasurement() throws IOException {
        List<Path> top = Files.isDirectory(path) ? entries(path) : List.of(path);
        List<Path> old = new ArrayList<>(top.stream()
                .filter(entry -> Names.endsIn(entry, Measurement.MARKER) && Files.isRegularFile(entry))
                .limit(1)
                .toList());
        if (!Files.isDirectory(path) || (!top.isEmpty() && old.isEmpty())) {
            throw new IOException("it exists and is not a measurement; choose a new folder, or a name that ends in "
                    + McapSink.SUFFIX);
        }
        Measurement.DOCUMENTS.stream()
                .map(path::resolve)
                .filter(Files::isRegularFile)
                .forEach(old::add);
        for (Path host : top) {
            Path first = host.resolve(host.getFileName() + Measurement.SUFFIX);
            for (int number = 0;
                    !Files.isSymbolicLink(host) && MeasurementReader.isMeasurement(Parts.name(first, number));
                    number++) {
                old.add(Parts.name(first, number));
            }
            for (Path file : Stage.below(host)) {
                if (options.overwrite && Sources.isRecording(path.relativize(file)) && !old.contains(file)) {
                    throw new IOException("it holds " + file
                            + ", which may be no part of the measurement; move that, or choose a new folder");
                }
            }
        }
        return old;
    }

    private static List<Path> entries(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.filter(entry -> !String.valueOf(entry.getFileName()).startsWith(Names.UNFINISHED))
                    .sorted()
                    .toList();
        }
    }
}
