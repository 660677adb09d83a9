package ecal.shm.sync;

import ecal.shm.file.Mapping;
import ecal.shm.file.ShmFile;
import ecal.shm.posix.Errno;
import ecal.shm.posix.Platform;
import ecal.shm.posix.Pthread;
import java.util.concurrent.locks.LockSupport;

/** A lock that is one mutex. The platform thread that acquires a robust one must release it; glibc lets any thread
 * release a plain one. */
record MutexLock(Mapping mapping) implements NamedLock {

    /** {@code robust} counts only if the file is new. */
    static MutexLock map(ShmFile file, boolean robust) {
        return new MutexLock(SyncFile.map(file, Platform.MUTEX_SIZE, mutex -> Pthread.initializeMutex(mutex, robust)));
    }

    @Override
    public boolean acquire(long timeoutNanos) {
        mapping.guard().check();
        int result = Pthread.lock(mapping.memory(), timeoutNanos);
        if (result == Errno.EOWNERDEAD) {
            Pthread.makeConsistent(mapping.memory());
            return true;
        }
        if (result != 0 && result != Errno.ETIMEDOUT) {
            // A damaged mutex fails at once, and a caller that retries must not spin.
            LockSupport.parkNanos(timeoutNanos);
        }
        return result == 0;
    }

    @Override
    public void release() {
        mapping.guard().checkUnlessRecent();
        Pthread.unlock(mapping.memory());
    }

    @Override
    public boolean isBroken() {
        return !isIntact();
    }

    @Override
    public boolean isIntact() {
        return mapping.guard().checkUnlessRecent();
    }

    @Override
    public void close() {
        mapping.close();
    }
}
