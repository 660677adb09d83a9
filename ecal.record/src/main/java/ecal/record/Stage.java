package ecal.record;

import ecal.api.core.EcalException;
import ecal.record.hdf5.MeasurementSink;
import ecal.record.io.Failures;
import ecal.record.io.Names;
import ecal.record.mcap.McapSink;
import ecal.record.model.Sink;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A folder beside a target, from which a recording is moved there once it is complete. */
final class Stage implements Destination {
    private final Target target;
    private final Path path;
    private final List<Path> sources;
    private final Path place;
    private final Path folder;
    private @Nullable Sink sink;

    /** The sources must not be replaced. */
    Stage(Target target, List<Path> sources, String profile) {
        this.target = target;
        this.sources = sources;
        path = target.path();
        try {
            target.replaced(sources);
            place = Files.isDirectory(path)
                    ? path
                    : Objects.requireNonNull(path.toAbsolutePath().getParent());
            folder = Files.createTempDirectory(place, Names.UNFINISHED);
        } catch (IOException e) {
            throw Failures.writing(path, e);
        }
        try {
            sink = open(profile);
        } catch (EcalException e) {
            abandon();
            throw explain(e);
        }
    }

    @Override
    public Sink sink() {
        return Objects.requireNonNull(sink);
    }

    @Override
    public List<Path> complete() {
        try {
            moveOut(new HashSet<>(target.replaced(sources)));
            remove();
            return sink().files().stream().map(this::finalPlace).toList();
        } catch (IOException e) {
            throw Failures.writing(path, e);
        }
    }

    @Override
    public void abandon() {
        try (Sink _ = sink) {
            // Closing gives its descriptors back.
        } catch (EcalException _) {
            // Nothing of it is wanted.
        }
        try {
            remove();
        } catch (IOException _) {
            // No reader looks into what is left.
        }
    }

    /** The user knows nothing of the stage. */
    @Override
    public EcalException explain(EcalException failure) {
        return new EcalException(
                String.valueOf(failure.getMessage())
                        .replace(folder + "/", target.isMcap() && path.getParent() == null ? "" : place + "/"),
                Objects.requireNonNullElse(failure.getCause(), failure));
    }

    private Sink open(String profile) {
        WriteOptions options = target.options();
        String name = String.valueOf(path.toAbsolutePath().normalize().getFileName());
        return target.isMcap()
                ? new McapSink(folder.resolve(name), false, options.parts, profile, options.compress(() -> true))
                : new MeasurementSink(folder, name, options.parts, options.keepTies);
    }

    private Path finalPlace(Path file) {
        return target.isMcap() ? path.resolveSibling(folder.relativize(file)) : path.resolve(folder.relativize(file));
    }

    private void moveOut(Set<Path> stale) throws IOException {
        List<Path> files = below(folder).stream().filter(Files::isRegularFile).toList();
        for (Path file : files) {
            Path moved = finalPlace(file);
            if (Files.exists(moved, LinkOption.NOFOLLOW_LINKS) && !stale.contains(moved)) {
                throw new IOException("its part " + moved + " would replace another recording; choose another name");
            }
        }
        for (Path file : files) {
            Path moved = finalPlace(file);
            Files.createDirectories(
                    Objects.requireNonNull(moved.toAbsolutePath().getParent()));
            if (stale.remove(moved)) {
                Files.move(file, moved, StandardCopyOption.ATOMIC_MOVE);
            } else {
                Files.move(file, moved);
            }
        }
        for (Path old : stale) {
            Files.delete(old);
        }
    }

    private void remove() throws IOException {
        for (Path left : below(folder).reversed()) {
            Files.delete(left);
        }
    }

    static List<Path> below(Path top) throws IOException {
        try (Stream<Path> all = Files.walk(top)) {
            return all.toList();
        } catch (UncheckedIOException e) {
            throw Objects.requireNonNull(e.getCause());
        }
    }
}
