package ecal.api.internal.configfile;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Where native eCAL looks for its file.
 *
 * @param unixSystemDirectory the last place to look, except on Windows
 */
public record SearchPath(
        Map<String, String> environment, Path workingDirectory, Path unixSystemDirectory, boolean windows) {
    private static final String DATA = "ECAL_DATA";

    public static SearchPath ofThisProcess() {
        boolean windows = System.getProperty("os.name", "").startsWith("Windows");
        return new SearchPath(System.getenv(), Path.of("").toAbsolutePath(), Path.of("/etc/ecal"), windows);
    }

    /** The first {@code ecal.yaml} in eCAL 6's order, or else the first {@code ecal.ini} in eCAL 5's. */
    public Optional<Path> find(Findings findings) {
        Optional<Path> data = directory(DATA, "", findings);
        Optional<Path> working = Optional.of(workingDirectory);
        Optional<Path> user = user(findings);
        Optional<Path> system = system(findings);
        Optional<Path> found = first("ecal.yaml", Stream.of(data, working, user, system), findings)
                .or(() -> first("ecal.ini", Stream.of(working, data, system), findings));
        if (data.isPresent()
                && found.filter(file -> data.get().equals(file.getParent())).isEmpty()) {
            String instead = found.map(Path::toString).orElse("the defaults");
            findings.warning(DATA, data.get() + " " + whyUnused(data.get()) + "; using " + instead);
        }
        return found;
    }

    /** Another of eCAL's files, from the places of {@code ecal.yaml}. */
    public Optional<Path> find(String name, Findings findings) {
        return first(
                name,
                Stream.of(
                        directory(DATA, "", findings), Optional.of(workingDirectory), user(findings), system(findings)),
                findings);
    }

    private Optional<Path> user(Findings findings) {
        return windows ? directory("LOCALAPPDATA", "eCAL", findings) : directory("HOME", ".ecal", findings);
    }

    private Optional<Path> system(Findings findings) {
        return windows ? directory("ProgramData", "eCAL", findings) : Optional.of(unixSystemDirectory);
    }

    private static String whyUnused(Path data) {
        if (Files.isDirectory(data)) {
            return "has no ecal.yaml";
        }
        return Files.exists(data) ? "is a file, but must be the directory of ecal.yaml" : "does not exist";
    }

    private Optional<Path> directory(String variable, String child, Findings findings) {
        String value = environment.getOrDefault(variable, "");
        try {
            return value.isEmpty()
                    ? Optional.empty()
                    : Optional.of(workingDirectory.resolve(value).resolve(child));
        } catch (InvalidPathException e) {
            findings.warning(variable, Findings.quoted(value) + " is not a path, and is ignored: " + e.getReason());
            return Optional.empty();
        }
    }

    private static Optional<Path> first(String name, Stream<Optional<Path>> directories, Findings findings) {
        return directories
                .flatMap(Optional::stream)
                .map(directory -> directory.resolve(name))
                .filter(file -> isPresent(file, findings))
                .findFirst();
    }

    /** A broken link counts as present, so that reading it reports the cause. */
    private static boolean isPresent(Path file, Findings findings) {
        try {
            Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
            return true;
        } catch (AccessDeniedException e) {
            findings.warning(file.toString(), "is skipped, because this user may not look into its directory");
            return false;
        } catch (IOException e) {
            return false;
        }
    }
}
