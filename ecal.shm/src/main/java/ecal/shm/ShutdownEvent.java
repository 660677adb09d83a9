package ecal.shm;

import ecal.api.core.EcalException;
import ecal.shm.file.ShmFile;
import ecal.shm.sync.NamedEvent;
import org.jspecify.annotations.Nullable;

/** The named event by which another process of this host asks this one to end. Thread-safe. */
final class ShutdownEvent {

    private final String name;
    private final int mode;
    private NamedEvent event;
    private @Nullable Object identity;
    private long requests;
    private boolean closed;

    ShutdownEvent(int processId, int mode) {
        name = fileName(processId);
        this.mode = mode;
        // A file of this name was left by an earlier process with our id, and may be set, or another user's.
        ShmFile.unlink(name);
        event = NamedEvent.openOrCreate(name, mode);
        event.clear();
        identity = ShmFile.identityOf(name);
    }

    static String fileName(int processId) {
        return "ecal_shutdown_process_" + processId + "_evt";
    }

    /** Sets the event of a process, and returns false if it has none. The file stays, for the next request. */
    static boolean request(int processId) {
        String name = fileName(processId);
        try (NamedEvent theirs = NamedEvent.open(name)) {
            theirs.set();
            if (theirs.isBroken()) {
                throw ShmFile.failure("set", name, "its mutex stays taken");
            }
            return true;
        } catch (EcalException e) {
            if (!ShmFile.exists(name)) {
                return false;
            }
            throw new EcalException("Cannot ask process " + processId + " to shut down: " + e.getMessage(), e);
        }
    }

    /**
     * How many requests there have been. A native requester removes the file at some time after it has set the event, so
     * each call looks whether the name still leads to our event.
     */
    synchronized long requests() {
        if (!closed) {
            boolean named = identity != null && identity.equals(ShmFile.identityOf(name));
            if (event.clear()) {
                requests++;
            }
            if (!named || event.isBroken()) {
                reopen();
            }
        }
        return requests;
    }

    synchronized void close() {
        closed = true;
        event.unlink();
        event.close();
    }

    private void reopen() {
        try {
            NamedEvent nameless = event;
            event = NamedEvent.openOrCreate(name, mode);
            identity = ShmFile.identityOf(name);
            nameless.close();
        } catch (EcalException _) {
            // A requester's own file is in the way, or there is no room. Discovery must go on; the next call retries.
        }
    }
}
