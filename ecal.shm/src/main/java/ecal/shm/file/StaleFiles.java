package ecal.shm.file;

import ecal.api.core.EcalException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Removes the files of Java processes that were killed. Those of native eCAL have no owner file, and are left alone. */
public final class StaleFiles {
    private static final Pattern OWNER_FILE = Pattern.compile(Owner.PREFIX + "[0-9a-f]{16}" + Owner.SUFFIX);
    private static final Pattern CONTENT = Pattern.compile("(\\d{1,9}) (\\S+)\n");
    private static final int MAX_CONTENT = 128;

    private StaleFiles() {}

    /**
     * Returns the files, and removes them unless it is a dry run.
     *
     * @param namedByProcess gives the one file that a process has under its id and not under its token
     */
    public static List<Path> clean(IntFunction<String> namedByProcess, boolean dryRun) {
        List<Path> stale = new ArrayList<>();
        for (String name : ShmFile.list(Owner.PREFIX)) {
            if (OWNER_FILE.matcher(name).matches()) {
                visitIfDead(name, namedByProcess, file -> {
                    stale.add(ShmFile.pathOf(file));
                    if (!dryRun) {
                        ShmFile.unlink(file);
                    }
                });
            }
        }
        return stale;
    }

    /** Whether a process has locked this file, then given it a length, and no longer holds the lock. */
    public static boolean isAbandoned(String claim) {
        try (ShmFile file = ShmFile.open(claim, false)) {
            return file.length() > 0 && file.tryLock();
        } catch (EcalException _) {
            return false;
        }
    }

    private static void visitIfDead(String ownerFile, IntFunction<String> namedByProcess, Consumer<String> visitor) {
        try (ShmFile file = ShmFile.open(ownerFile, false)) {
            if (file.length() == 0 || !file.tryLock()) {
                return;
            }
            Matcher content;
            try (InputStream in = new FileInputStream(file.descriptorPath().toFile())) {
                content = CONTENT.matcher(new String(in.readNBytes(MAX_CONTENT), StandardCharsets.US_ASCII));
            }
            if (content.matches()) {
                int processId = Integer.parseInt(content.group(1));
                // In another PID namespace, we cannot see whether the id has a new owner.
                if (content.group(2).equals(Owner.pidNamespace())
                        && ProcessHandle.of(processId).isEmpty()
                        && ShmFile.exists(namedByProcess.apply(processId))) {
                    visitor.accept(namedByProcess.apply(processId));
                }
                Owner.visitFilesOf(ownerFile, visitor);
            }
        } catch (IOException | EcalException _) {
            // Removed by another node just now, or not ours to judge.
        }
    }
}
