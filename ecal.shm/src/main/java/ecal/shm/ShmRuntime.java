package ecal.shm;

import ecal.shm.file.Owner;
import ecal.shm.file.StaleFiles;
import ecal.shm.ring.RingReaders;
import ecal.shm.sync.Watchdog;
import org.jspecify.annotations.Nullable;

/** What exists once per process for as long as any node is open, because its names contain the process's identity. */
final class ShmRuntime {
    private static final Object LOCK = new Object();
    private static @Nullable ShmRuntime current;

    final Owner owner;
    final ShutdownEvent shutdownEvent;
    final RingReaders ringReaders;
    private final Watchdog watchdog;
    private int users;

    private ShmRuntime(int processId, int mode) {
        owner = Owner.claim(processId);
        try {

            ringReaders = new RingReaders(owner, mode);
            shutdownEvent = new ShutdownEvent(processId, mode);
        } catch (RuntimeException | LinkageError e) {
            owner.close();
            throw e;
        }
        watchdog = Watchdog.start();
    }

    static ShmRuntime acquire(int processId, int mode) {
        synchronized (LOCK) {
            StaleFiles.clean(ShutdownEvent::fileName, false);
            if (current == null) {
                current = new ShmRuntime(processId, mode);
            }
            current.users++;
            return current;
        }
    }

    void release() {
        synchronized (LOCK) {
            if (--users == 0) {
                current = null;
                shutdownEvent.close();
                ringReaders.close();
                watchdog.stop();
                owner.close();
            }
        }
    }

    /** Makes the files of the process again that somebody has removed. */
    void renewFiles() {
        synchronized (LOCK) {
            if (users > 0) {
                owner.renewIfRemoved();
                ringReaders.renewIfRemoved();
            }
        }
    }
}
