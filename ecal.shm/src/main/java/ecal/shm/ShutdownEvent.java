package ecal.shm;

import ecal.shm.file.ShmFile;
import ecal.shm.sync.NamedEvent;

/** The named event by which another process of this host asks this one to end. Thread-safe. */
final class ShutdownEvent {
    private final int processId;
    private final int mode;
    private NamedEvent event;
    private long requests;
    private boolean closed;

    ShutdownEvent(int processId, int mode) {
        this.processId = processId;
        this.mode = mode;
        event = openAnew();
    }

    static String fileName(int processId) {
        return "ecal_shutdown_process_" + processId + "_evt";
    }

    /** How many requests there have been. */
    synchronized long requests() {
        if (!closed && event.clear()) {
            requests++;
            // The requester removes the file, so a later node would wait on an event that nobody can open.
            NamedEvent used = event;
            event = openAnew();
            used.close();
        }
        return requests;
    }

    synchronized void close() {
        closed = true;
        event.unlink();
        event.close();
    }

    /** A file of this name was left by an earlier process with our id, and may be set, or another user's. */
    private NamedEvent openAnew() {
        ShmFile.unlink(fileName(processId));
        NamedEvent opened = NamedEvent.openOrCreate(fileName(processId), mode);
        opened.clear();
        return opened;
    }
}
