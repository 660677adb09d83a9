package ecal.tools.recording;

import ecal.tools.cli.Failure;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;

/** Names the files that a pre-buffer is saved to: the given one, then {@code NAME-2.mcap} and so on. */
final class PreBufferFiles {
    private static final String SUFFIX = ".mcap";

    private final Path first;
    private final boolean forced;
    private int number;

    /** Checks at once what would otherwise fail only when there is something to lose. */
    PreBufferFiles(Path first, boolean force) {
        this.first = first;
        if (!first.toString().toLowerCase(Locale.ROOT).endsWith(SUFFIX)) {
            throw new Failure(Failure.USAGE, "the name of a recording must end in " + SUFFIX + ", but is " + first);
        }
        Path folder = Objects.requireNonNull(first.toAbsolutePath().getParent());
        if (!Files.isDirectory(folder) || !Files.isWritable(folder) || Files.isDirectory(first)) {
            throw new Failure(
                    Failure.FAILED, "cannot write " + first + ": it must be a file in a folder that you may write to");
        }
        if (!force && Files.exists(first)) {
            throw new Failure(
                    Failure.FAILED,
                    "cannot write " + first + ": it exists; choose another name, or overwrite it with --force");
        }
        forced = force;
    }

    /** Skips names that are taken. */
    Path next() {
        String stem = first.toString().substring(0, first.toString().length() - SUFFIX.length());
        while (true) {
            Path file = ++number == 1
                    ? first
                    : Path.of(stem + "-" + number + first.toString().substring(stem.length()));
            if (!Files.exists(file) || (forced && number == 1)) {
                return file;
            }
        }
    }
}
