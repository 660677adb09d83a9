package ecal.tools.recclient;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE_NEW;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.stream.Stream;

/** The files that one job has made. No others are ever sent or deleted, and none through a link. Thread-safe. */
final class JobFolder {
    private final Path path;
    private final String host;
    private final Path marker;
    private final Path description;
    private final Set<Path> data = new CopyOnWriteArraySet<>();

    /** The folder is new, and its path has no link. */
    JobFolder(Path path, String host) {
        this.path = path;
        this.host = host.replaceAll("[/\\\\\\p{Cntrl}]|^\\.", "_");
        marker = path.resolve(path.getFileName() + ".ecalmeas");
        description = path.resolve("doc/description.txt");
    }

    /** Writes what marks it as a measurement, or else leaves nothing. */
    void prepare(String text, String systemInformation) {
        try {
            Files.createDirectory(path.resolve("doc"));
            Files.createDirectories(path.resolve(host));
            Files.writeString(marker, " ", CREATE_NEW);
            Files.writeString(description, text, CREATE_NEW);
            write("system_information.txt", systemInformation);
        } catch (IOException e) {
            delete();
            throw new Refusal("cannot write to " + path, e);
        }
    }

    Path path() {
        return path;
    }

    String host() {
        return host;
    }

    /** A place among this host's files. */
    Path place(String name) throws IOException {
        return unlinked(path.resolve(host).resolve(name));
    }

    /** Counts a file among the job's own. */
    Path own(Path file) {
        data.add(file);
        return file;
    }

    void write(String name, String text) throws IOException {
        Files.writeString(own(Files.createFile(place(name))), text);
    }

    void describe(String more) throws IOException {
        Files.writeString(unlinked(description), "\n" + more, APPEND, NOFOLLOW_LINKS);
    }

    /** The metadata comes last, so that a folder is marked as a measurement only when it is one. */
    List<Path> files(boolean withMetadata) {
        return Stream.concat(data.stream(), withMetadata ? Stream.of(description, marker) : Stream.empty())
                .toList();
    }

    static long size(List<Path> files) {
        return files.stream().mapToLong(file -> file.toFile().length()).sum();
    }

    static InputStream read(Path file) throws IOException {
        return Files.newInputStream(unlinked(file), NOFOLLOW_LINKS);
    }

    void remove(Path file) throws IOException {
        // Also false for a name that is too long to have been created.
        if (Files.exists(file, NOFOLLOW_LINKS)) {
            Files.delete(unlinked(file));
        }
        data.remove(file);
    }

    /** A folder stays if somebody else has put files into it. */
    void delete() {
        try {
            for (Path file : files(true)) {
                remove(file);
            }
            for (Path folder : List.of(path.resolve(host), path.resolve("doc"), path)) {
                try {
                    remove(folder);
                } catch (DirectoryNotEmptyException _) {
                    // What is left is not this job's.
                }
            }
        } catch (IOException e) {
            throw new Refusal("cannot delete " + path, e);
        }
    }

    private static Path unlinked(Path file) throws IOException {
        Path folder = Objects.requireNonNull(file.getParent());
        if (!folder.toRealPath().equals(folder)) {
            throw new IOException(folder + " now lies behind a symbolic link");
        }
        return file;
    }
}
