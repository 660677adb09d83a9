package ecal.shm.file;

import ecal.api.core.EcalException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * This process's claim on its files. They are all named {@code ecal_j<token>_...}, and the process holds the
 * {@code flock} of {@code ecal_j<token>_owner}, which the kernel releases however the process ends.
 *
 * <p>The owner file holds one line: the process id, a space, and the identity of its PID namespace.
 */
public final class Owner implements AutoCloseable {
    static final String PREFIX = "ecal_j";
    static final String SUFFIX = "_owner";

    private static final long LOCK_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(2);
    /** A process that runs makes its removed files again within this time. */
    private static final long RENEWAL_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** Nodes of other users must be able to test the lock. */
    private static final int MODE = 0644;

    private final long token;
    private final int processId;
    private final AtomicLong files = new AtomicLong();
    private ShmFile file;
    private final AtomicInteger removals = new AtomicInteger();
    private volatile long doubtEnd = System.nanoTime();

    private Owner(long token, int processId) {
        this.token = token;
        this.processId = processId;
        file = createLocked();
    }

    public static Owner claim(int processId) {
        return new Owner(new SecureRandom().nextLong() | 1, processId);
    }

    /** Whether the process with this token uses the same {@code /dev/shm}. */
    public static boolean isVisible(long token) {
        return ShmFile.exists(prefix(token) + SUFFIX);
    }

    /** Whether the process with this token provably lives, be it running or stopped. */
    public static boolean isAlive(long token) {
        try (ShmFile file = ShmFile.open(prefix(token) + SUFFIX, false)) {
            return !file.tryLock();
        } catch (EcalException _) {
            return false;
        }
    }

    /** Whether the process with this token is provably dead. A file that is missing proves nothing. */
    public static boolean isDead(long token) {
        return StaleFiles.isAbandoned(prefix(token) + SUFFIX);
    }

    /** Makes the owner file again if somebody has removed it. */
    public synchronized void renewIfRemoved() {
        if (!ShmFile.exists(file.name())) {
            doubtEnd = System.nanoTime() + RENEWAL_NANOS;
            ShmFile nameless = file;
            file = createLocked();
            nameless.close();
            removals.incrementAndGet();
        }
    }

    /** Whether our files were removed so recently that those of a peer may be missing for the same reason. */
    public boolean wasJustRemoved() {
        return !isVisible(token) || System.nanoTime() - doubtEnd < 0;
    }

    /** Changes whenever the owner file was found removed, as the other files then probably are too. */
    public int removals() {
        return removals.get();
    }

    /** The name of a file of which a process has only one, so that its peers can derive it. */
    public static String fileName(long token, String purpose) {
        return prefix(token) + "_" + purpose;
    }

    /** A random number that no other process has, whatever its process id. */
    public long token() {
        return token;
    }

    public String newFileName() {
        return prefix(token) + "_" + files.incrementAndGet();
    }

    /** Also removes what peers have created under our names, such as the events of a native subscriber. */
    @Override
    public synchronized void close() {
        visitFilesOf(file.name(), ShmFile::unlink);
        file.close();
    }

    /** The owner file goes last, so that an interrupted removal is taken up again. */
    static void visitFilesOf(String ownerFile, Consumer<String> visitor) {
        for (String name : ShmFile.list(ownerFile.substring(0, ownerFile.length() - SUFFIX.length()) + "_")) {
            if (!name.equals(ownerFile)) {
                visitor.accept(name);
            }
        }
        visitor.accept(ownerFile);
    }

    static String pidNamespace() throws IOException {
        return Files.readSymbolicLink(Path.of("/proc/self/ns/pid")).toString();
    }

    private ShmFile createLocked() {
        ShmFile created = ShmFile.create(prefix(token) + SUFFIX, MODE);
        boolean complete = false;
        try {
            // The content comes last, so that an empty file is never taken for a dead process's.
            created.lock(LOCK_TIMEOUT_NANOS);
            try (FileOutputStream out =
                    new FileOutputStream(created.descriptorPath().toFile())) {
                out.write((processId + " " + pidNamespace() + "\n").getBytes(StandardCharsets.US_ASCII));
            }
            complete = true;
            return created;
        } catch (IOException e) {
            throw ShmFile.failure("write", created.name(), String.valueOf(e.getMessage()));
        } finally {
            if (!complete) {
                ShmFile.unlink(created.name());
                created.close();
            }
        }
    }

    private static String prefix(long token) {
        return PREFIX + HexFormat.of().toHexDigits(token);
    }
}
