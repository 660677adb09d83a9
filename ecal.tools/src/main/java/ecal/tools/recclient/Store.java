package ecal.tools.recclient;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import ecal.tools.cli.Failure;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;

/** The folder that holds all jobs, whatever place a request names. */
public final class Store {
    /** As the user has named it, which may be through a link. */
    private final Path given;

    private final Path top;

    /** Creates the folder if it is missing. */
    public Store(Path folder) {
        given = folder.toAbsolutePath().normalize();
        try {
            top = Files.createDirectories(folder).toRealPath();
            if (!Files.isWritable(top)) {
                throw new AccessDeniedException(top.toString());
            }
        } catch (IOException e) {
            throw new Failure(
                    Failure.FAILED,
                    "cannot keep measurements in " + folder + ": it must be a folder that you may write to ("
                            + Refusal.reason(e) + ")");
        }
    }

    /** Makes a new folder for a job. A root that lies outside is replaced by this folder. */
    Path create(String root, String name) {
        Path folder = locate(Items.oneLine("meas_root_dir", root), Items.oneLine("meas_name", name));
        try {
            if (Files.exists(folder, NOFOLLOW_LINKS)) {
                throw new Refusal(folder + " exists; choose another name, or put $HOST{TIME} into it");
            }
            Path reached = top;
            for (Path part : top.relativize(folder)) {
                reached = reached.resolve(part);
                if (Files.isSymbolicLink(reached)) {
                    throw new Refusal(reached + " is a symbolic link, which a measurement's path must not pass");
                }
                if (reached.equals(folder) || !Files.isDirectory(reached)) {
                    Files.createDirectory(reached);
                }
            }
            return folder;
        } catch (IOException e) {
            throw new Refusal("cannot create " + folder, e);
        }
    }

    @Override
    public String toString() {
        return top.toString();
    }

    private Path locate(String root, String name) {
        try {
            Path named = top.resolve(root).normalize();
            Path real =
                    named.startsWith(given) && !named.startsWith(top) ? top.resolve(given.relativize(named)) : named;
            Path base = real.startsWith(top) ? real : top;
            Path folder = Path.of(base.toString(), name).normalize();
            if (!folder.startsWith(base) || folder.equals(top)) {
                throw new Refusal("meas_name must name a folder below " + base + ", but is '" + name + "'");
            }
            return folder;
        } catch (InvalidPathException e) {
            throw new Refusal("the measurement's path is impossible on this host: " + e.getMessage());
        }
    }
}
