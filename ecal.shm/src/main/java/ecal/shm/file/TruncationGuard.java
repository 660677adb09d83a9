package ecal.shm.file;

import ecal.api.core.EcalException;
import ecal.shm.posix.Futex;
import ecal.shm.posix.Pages;
import java.lang.System.Logger.Level;
import java.lang.foreign.MemorySegment;
import java.util.Collections;
import java.util.Iterator;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Makes a mapping harmless once its file has been cut short.
 *
 * <p>Touching a page that the file no longer has raises SIGBUS, which is an {@link InternalError} in Java code and the
 * end of the process in glibc. A guard asks the kernel for the last page, which needs no descriptor, and replaces a
 * mapping that lacks it by private zeros. A file can still be cut between a check and the next access.
 */
public final class TruncationGuard {
    /** Bounds the cost of a round, for a process with thousands of files. */
    private static final int CHECKS_PER_ROUND = 512;
    /** Lets the several steps of one message share a system call. */
    private static final long RECENT_NANOS = TimeUnit.MICROSECONDS.toNanos(50);

    private static final Set<TruncationGuard> WATCHED = ConcurrentHashMap.newKeySet();
    private static Iterator<TruncationGuard> round = Collections.emptyIterator();

    private final String name;
    private final long address;
    private final long length;
    private volatile long lastCheck = System.nanoTime();
    private volatile boolean cut;
    private @Nullable Runnable afterRegrowth;
    private boolean ended;

    private TruncationGuard(String name, MemorySegment memory) {
        this.name = name;
        address = memory.address();
        length = memory.byteSize();
    }

    static TruncationGuard watch(String name, MemorySegment memory) {
        TruncationGuard guard = new TruncationGuard(name, memory);
        WATCHED.add(guard);
        return guard;
    }

    /** Checks the next few mappings of this process, for the sake of threads that sleep in them or never check. */
    public static synchronized void patrol() {
        if (!round.hasNext()) {
            round = WATCHED.iterator();
        }
        for (int i = 0; i < CHECKS_PER_ROUND && round.hasNext(); i++) {
            round.next().check();
        }
    }

    /** For a file whose content can be made up again: it gets its length back, and then the action runs. */
    public synchronized void regrowThen(Runnable action) {
        afterRegrowth = action;
    }

    /** Like {@link #check()}, but trusts one that was made a few microseconds ago. */
    public boolean checkUnlessRecent() {
        long now = System.nanoTime();
        if (now - lastCheck < RECENT_NANOS) {
            return !cut;
        }
        lastCheck = now;
        return check();
    }

    /** Returns whether the mapping still shows its file. Either way it may be touched afterwards. */
    public boolean check() {
        if (!cut && !hasLastPage()) {
            defuse();
        }
        return !cut;
    }

    /** Puts private zeros in the place of the mapping, as if its file had been cut, and leaves the file as it is. */
    public synchronized void detach() {
        if (!ended && !cut) {
            Pages.blank(address, length);
            cut = true;
        }
    }

    /** No check changes the mapping after this. */
    public synchronized void end() {
        ended = true;
        WATCHED.remove(this);
    }

    private boolean hasLastPage() {
        return Futex.isBacked((address + length - 1) & -Integer.BYTES);
    }

    private synchronized void defuse() {
        if (ended || cut || hasLastPage()) {
            return;
        }
        if (afterRegrowth == null || !regrow(afterRegrowth)) {
            Pages.blank(address, length);
            cut = true;
        }
        String warning = ShmFile.DIRECTORY + "/" + name + " was cut short while in use, and "
                + (cut ? "the connections through it are dropped" : "has been restored");
        // A logging back end may block, and the caller may be a sender or the watchdog.
        Thread.ofPlatform()
                .daemon()
                .name("ecal-shm-warning")
                .start(() -> System.getLogger("ecal").log(Level.WARNING, warning));
    }

    private boolean regrow(Runnable action) {
        try (ShmFile file = ShmFile.open(name, true)) {
            file.allocate(length);
            if (!hasLastPage()) {
                return false;
            }
            action.run();
            return true;
        } catch (EcalException | InternalError _) {
            return false;
        }
    }
}
