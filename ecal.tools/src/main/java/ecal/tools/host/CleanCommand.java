package ecal.tools.host;

import ecal.api.Ecal;
import ecal.tools.cli.DataCommand;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Table;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Json;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Removes what killed processes left in shared memory. It starts no node, as that would remove the files unasked. */
@Command(
        name = "clean",
        description = "Remove the shared-memory files that provably have no owner.",
        footer = "  ecal clean --dry-run")
public final class CleanCommand extends DataCommand {
    static final Path SHARED_MEMORY = Path.of("/dev/shm");

    @Option(names = "--dry-run", description = "Remove nothing; only list.")
    boolean dryRun;

    CleanCommand() {}

    @Override
    public void run() {
        Map<Path, Long> sizes = sizes();
        Set<Path> stale = Set.copyOf(Ecal.cleanSharedMemory(dryRun));
        stale.forEach(file -> sizes.putIfAbsent(file, 0L));
        Table table = table("STATUS", "BYTES", "FILE");
        List<Path> stuck =
                stale.stream().filter(file -> !dryRun && Files.exists(file)).toList();
        sizes.forEach((file, size) -> {
            String fate = stuck.contains(file) ? "failed" : dryRun ? "stale" : "removed";
            String status = stale.contains(file) ? fate : "kept";
            table.add(Json.object("file", file.toString(), "size", size, "status", status), status, size, file);
        });
        table.print(SHARED_MEMORY + " has no files of eCAL");
        if (!json && sizes.size() > stale.size()) {
            Terminal.note("kept files are in use, or not provably ownerless, as native eCAL's never are");
        }
        if (!stuck.isEmpty()) {
            throw new Failure(Failure.FAILED, "cannot remove " + stuck.size() + " files; run this as their owner");
        }
    }

    private static Map<Path, Long> sizes() {
        Map<Path, Long> sizes = new TreeMap<>();
        if (Files.isDirectory(SHARED_MEMORY)) {
            try (DirectoryStream<Path> files = Files.newDirectoryStream(SHARED_MEMORY, "ecal_*")) {
                files.forEach(file -> sizes.put(file, file.toFile().length()));
            } catch (IOException e) {
                throw new Failure(Failure.FAILED, "cannot list " + SHARED_MEMORY + ": " + e);
            }
        }
        return sizes;
    }
}
