package ecal.shm.sync;

import ecal.shm.file.ShmFile;
import ecal.shm.posix.Platform;

/** The lock of a memory file, which is named after it. */
public sealed interface NamedLock extends AutoCloseable permits FlagLock, MutexLock {
    /** Returns false on a timeout. */
    boolean acquire(long timeoutNanos);

    void release();

    /** Whether a call has failed because of a peer, so that the lock should be replaced. */
    boolean isBroken();

    /** False once the file has been cut short. */
    boolean isIntact();

    /** Whether it shows that its maker's glibc lays conditions out differently. */
    default boolean isForeign() {
        return false;
    }

    /** Whether nobody holds a foreign lock at this moment. */
    default boolean isFree() {
        return false;
    }

    /** Unmaps the lock. Unlike native eCAL, this never releases it on behalf of another process. */
    @Override
    void close();

    static String nameFor(String memoryFile) {
        return memoryFile + "_mtx";
    }

    /** Creates the kind of lock that native eCAL's default build uses, or else that of its clock-lock build. */
    static NamedLock create(String memoryFile, int mode, boolean clockLock) {
        ShmFile file = ShmFile.create(nameFor(memoryFile), mode);
        return clockLock ? MutexLock.map(file, false) : new FlagLock(SharedFlag.map(file, true));
    }

    /** Opens the lock of a file that all processes share, which outlives the death of a holder. */
    static NamedLock openOrCreateRobust(String memoryFile, int mode) {
        return MutexLock.map(ShmFile.openOrCreate(nameFor(memoryFile), mode), true);
    }

    /** Opens a peer's lock, whose kind only its length tells. */
    static NamedLock open(String memoryFile) {
        long length;
        try (ShmFile file = ShmFile.open(nameFor(memoryFile), true)) {
            length = file.length();
        }
        ShmFile file = ShmFile.open(nameFor(memoryFile), true);
        return length == Platform.MUTEX_SIZE ? MutexLock.map(file, true) : new FlagLock(SharedFlag.map(file, false));
    }
}
