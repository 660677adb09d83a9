package ecal.shm.ring;

import ecal.api.spi.Bell;
import ecal.shm.file.Owner;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * The {@link ReaderThreads} of a process. If somebody removes their wake file, new rings get new threads with a new one,
 * and the old threads stay for the publishers that still ring theirs. Thread-safe.
 */
public final class RingReaders {
    private final Owner owner;
    private final int mode;
    private final List<ReaderThreads> former = new CopyOnWriteArrayList<>();
    private volatile ReaderThreads current;

    public RingReaders(Owner owner, int mode) {
        this.owner = owner;
        this.mode = mode;
        current = new ReaderThreads(owner, mode);
    }

    public synchronized void renewIfRemoved() {
        if (!WakeFile.exists(owner.token())) {
            ReaderThreads renewed = new ReaderThreads(owner, mode);
            former.add(current);
            current = renewed;
        }
        former.removeIf(ReaderThreads::closeIfUnused);
        Knocks.answer(owner.token(), mode);
    }

    /** Waits, within a bound, for the rings that are being closed to give up their seats and mappings. */
    public void awaitDepartures() {
        current.awaitDepartures();
        former.forEach(ReaderThreads::awaitDepartures);
    }

    public synchronized void close() {
        current.close();
        former.forEach(ReaderThreads::close);
    }

    public Optional<Bell> openBell() {
        return current.openBell();
    }

    ReaderThreads current() {
        return current;
    }
}
