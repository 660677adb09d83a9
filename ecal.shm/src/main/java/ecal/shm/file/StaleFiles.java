package ecal.shm.file;

import ecal.api.core.EcalException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Removes the files of Java processes that were killed. Those of native eCAL have no owner file, and are left alone. */
public final class StaleFiles {
    private static final Pattern OWNER_FILE = Pattern.compile(Owner.PREFIX + "[0-9a-f]{16}" + Owner.SUFFIX);
    private static final Pattern CONTENT = Pattern.compile("(\\d{1,9}) (\\S+)\n");
    private static final int MAX_CONTENT = 128;

    private StaleFiles() {}

    /** {@code namedByProcess} gives the one file that a process has under its id and not under its token. */
    public static void remove(IntFunction<String> namedByProcess) {
        for (String name : ShmFile.list(Owner.PREFIX)) {
            if (OWNER_FILE.matcher(name).matches()) {
                removeIfDead(name, namedByProcess);
            }
        }
    }

    /** Whether a process has locked this file, then given it a length, and no longer holds the lock. */
    public static boolean isAbandoned(String claim) {
        try (ShmFile file = ShmFile.open(claim, false)) {
            return file.length() > 0 && file.tryLock();
        } catch (EcalException _) {
            return false;
        }
    }

    private static void removeIfDead(String ownerFile, IntFunction<String> namedByProcess) {
        try (ShmFile file = ShmFile.open(ownerFile, false)) {
            if (file.length() == 0 || !file.tryLock()) {
                return;
            }
            Matcher content;
            try (InputStream in = new FileInputStream(file.descriptorPath().toFile())) {
                content = CONTENT.matcher(new String(in.readNBytes(MAX_CONTENT), StandardCharsets.US_ASCII));
            }
            if (content.matches() && content.group(2).equals(Owner.pidNamespace())) {
                int processId = Integer.parseInt(content.group(1));
                if (ProcessHandle.of(processId).isEmpty()) {
                    ShmFile.unlink(namedByProcess.apply(processId));
                }
                Owner.removeFilesOf(ownerFile);
            }
        } catch (IOException | EcalException _) {
            // Removed by another node just now, or not ours to judge.
        }
    }
}
