package ecal.shm.file;

import ecal.api.core.EcalException;
import ecal.shm.posix.Errno;
import ecal.shm.posix.FileCalls;
import java.io.File;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** An open file directly in {@code /dev/shm}. Names may come from the network, and never lead anywhere else. */
public final class ShmFile implements AutoCloseable {
    static final Path DIRECTORY = Path.of("/dev/shm");

    private static final int LONGEST_NAME = 255;
    private static final long MOST_KEPT_FREE = 256 << 20;
    private static final long LOCK_RETRY_NANOS = TimeUnit.MICROSECONDS.toNanos(100);

    private final String name;

    /** Negative once closed, so that a late call cannot reach the next file with this number. */
    private int descriptor;

    private @Nullable MemorySegment range;

    private ShmFile(String name, int descriptor) {
        this.name = name;
        this.descriptor = descriptor;
    }

    /** Creates a file that must not exist yet. */
    public static ShmFile create(String name, int mode) {
        return opened(name, FileCalls.open(pathOf(name).toString(), FileCalls.CREATE_NEW, mode));
    }

    /** Creates a file that is its owner's alone, until it is {@linkplain #share shared}. */
    public static ShmFile createPrivate(String name, int mode) {
        return create(name, mode & 0700);
    }

    /** Gives a private file its whole mode. */
    public synchronized void share(int mode) {
        FileCalls.setMode(descriptor, mode);
    }

    /** Whether a file is there, and belongs to another user than a second one. */
    public static boolean haveTwoOwners(String one, String other) {
        try {
            return !Files.getAttribute(pathOf(one), "unix:uid", LinkOption.NOFOLLOW_LINKS)
                    .equals(Files.getAttribute(pathOf(other), "unix:uid", LinkOption.NOFOLLOW_LINKS));
        } catch (IOException _) {
            return false;
        }
    }

    public static ShmFile open(String name, boolean writable) {
        return opened(
                name,
                FileCalls.open(pathOf(name).toString(), writable ? FileCalls.READ_WRITE : FileCalls.READ_ONLY, 0));
    }

    /** In two steps, because a sticky directory may refuse {@code O_CREAT} on another user's file. */
    public static ShmFile openOrCreate(String name, int mode) {
        int result = FileCalls.open(pathOf(name).toString(), FileCalls.CREATE_NEW, mode);
        return result == -Errno.EEXIST ? open(name, true) : opened(name, result);
    }

    /** What tells this file from a later one of the same name, or null if there is none. */
    public static @Nullable Object identityOf(String name) {
        try {
            return Files.readAttributes(pathOf(name), BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
                    .fileKey();
        } catch (IOException | EcalException _) {
            return null;
        }
    }

    public static boolean exists(String name) {
        return identityOf(name) != null;
    }

    /** Removes the name if it is there and ours to remove; mappings stay valid. */
    public static void unlink(String name) {
        try {
            Files.deleteIfExists(pathOf(name));
        } catch (IOException _) {
            // Another user's file in a sticky directory, which only that user can remove.
        }
    }

    /** The names that start with a prefix. */
    public static List<String> list(String prefix) {
        String[] names = DIRECTORY.toFile().list((_, name) -> name.startsWith(prefix) && isPlain(name));
        return names == null ? List.of() : List.of(names);
    }

    public synchronized long length() {
        long length = FileCalls.length(descriptor);
        if (length < 0) {
            throw failure("use", name, "it is not a regular file");
        }
        return length;
    }

    /** Gives the file a length, and the memory for it. */
    public void allocate(long length) {
        allocate(0, length);
    }

    /** Gives the file a length, in whole pages, and no memory. */
    public void extend(long length) {
        allocate(length - 1, 1);
        deallocate(length - Mapping.PAGE, Mapping.PAGE);
    }

    /** Provides the memory for a part of the file. */
    public synchronized void allocate(long offset, long length) {
        int result = FileCalls.allocate(descriptor, offset, length);
        if (result < 0) {
            throw failure("reserve " + length + " bytes for", name, Errno.describe(-result));
        }
    }

    /** Gives the memory of a part of the file back. */
    public synchronized void deallocate(long offset, long length) {
        FileCalls.deallocate(descriptor, offset, length);
    }

    /** Takes the lock of one byte, which proves to others that this process lives, whatever becomes of the name. */
    public synchronized boolean tryLockByte(long index) {
        return FileCalls.setByteLock(descriptor, index, true, range());
    }

    /** Closing is not enough while a child process that is being started has a copy of the descriptor. */
    public synchronized void unlockByte(long index) {
        FileCalls.setByteLock(descriptor, index, false, range());
    }

    /** Whether a process, running or stopped, holds the lock of a byte through another descriptor. */
    public synchronized boolean isByteLocked(long index) {
        return FileCalls.isByteLocked(descriptor, index, range());
    }

    /** How much more of {@code /dev/shm} may be taken while leaving enough for its other users. */
    public static long spareBytes() {
        File directory = DIRECTORY.toFile();
        long total = directory.getTotalSpace();
        return total > 0 ? directory.getUsableSpace() - Math.min(total / 4, MOST_KEPT_FREE) : Long.MAX_VALUE;
    }

    public boolean tryLock() {
        return FileCalls.tryLock(descriptor);
    }

    /** Takes the {@code flock}, in bounded time because its holder may be stopped. */
    public void lock(long timeoutNanos) {
        long deadline = System.nanoTime() + timeoutNanos;
        while (!tryLock()) {
            if (System.nanoTime() - deadline > 0) {
                throw failure("lock", name, "another process holds it and does not go on");
            }
            LockSupport.parkNanos(LOCK_RETRY_NANOS);
        }
    }

    /** Closing is not enough: a mapping keeps the {@code flock} alive. */
    public void unlock() {
        FileCalls.unlock(descriptor);
    }

    public String name() {
        return name;
    }

    /** Names this very file, whatever has become of its name since. */
    Path descriptorPath() {
        return Path.of("/proc/self/fd/" + descriptor);
    }

    @Override
    public synchronized void close() {
        if (descriptor >= 0) {
            FileCalls.close(descriptor);
            descriptor = -1;
        }
    }

    /** An error about a file, in the one form that they all have. */
    public static EcalException failure(String action, String name, String reason) {
        return new EcalException("cannot " + action + " " + DIRECTORY + "/" + name + ": " + reason);
    }

    private MemorySegment range() {
        if (range == null) {
            range = Arena.ofAuto().allocate(FileCalls.RANGE_SIZE, Long.BYTES);
        }
        return range;
    }

    private static ShmFile opened(String name, int result) {
        if (result < 0) {
            throw failure("open", name, Errno.describe(-result));
        }
        return new ShmFile(name, result);
    }

    static Path pathOf(String name) {
        if (!isPlain(name)) {
            throw new EcalException("'" + name + "' is not the name of a file directly in " + DIRECTORY);
        }
        return DIRECTORY.resolve(name);
    }

    private static boolean isPlain(String name) {
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            if (c < '!' || c > '~' || c == '/') {
                return false;
            }
        }
        return !name.isEmpty() && name.length() <= LONGEST_NAME && !name.equals(".") && !name.equals("..");
    }
}
