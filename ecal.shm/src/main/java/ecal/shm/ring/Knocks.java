package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.shm.file.Owner;
import ecal.shm.file.ShmFile;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * A wake file is private until a publisher of another user asks for it, by an empty file beside it. Its process looks for that
 * once a second. Thread-safe.
 */
public final class Knocks {
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(3);

    /** When this node first asked, by the token of each process that has not answered. */
    private final Map<Long, Long> since = new HashMap<>();

    /** Creates them without any. */
    public Knocks() {}

    /** Shares the wake file of this process if somebody asks. */
    static void answer(long token, int mode) {
        if (ShmFile.exists(nameOf(token))) {
            try (ShmFile wakeFile = ShmFile.open(WakeFile.nameOf(token), true)) {
                wakeFile.share(mode);
            }
        }
    }

    /** Asks for a wake file that cannot be opened, and returns whether an answer may still come. */
    synchronized boolean knock(long ownToken, long token) {
        if (!ShmFile.haveTwoOwners(Owner.fileName(ownToken, "owner"), WakeFile.nameOf(token))) {
            return false;
        }
        try {
            ShmFile.create(nameOf(token), 0600).close();
        } catch (EcalException _) {
            // This node or another has asked already.
        }
        return System.nanoTime() - since.computeIfAbsent(token, _ -> System.nanoTime()) < PATIENCE_NANOS;
    }

    synchronized boolean isWaiting() {
        return since.values().stream().anyMatch(start -> System.nanoTime() - start < PATIENCE_NANOS);
    }

    synchronized void end(long token) {
        if (since.remove(token) != null) {
            ShmFile.unlink(nameOf(token));
        }
    }

    /** Removes the files that nobody has answered. */
    public synchronized void endAll() {
        List.copyOf(since.keySet()).forEach(this::end);
    }

    private static String nameOf(long token) {
        return Owner.fileName(token, "knock");
    }
}
