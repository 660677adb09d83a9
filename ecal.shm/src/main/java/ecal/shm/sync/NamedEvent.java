package ecal.shm.sync;

import ecal.shm.file.ShmFile;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A flag that one process sets and another waits for. It resets itself and does not count. One thread may wait. */
public final class NamedEvent implements AutoCloseable {
    private static final long FAILURE_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private static final long SHORTEST_POLL_NANOS = TimeUnit.MICROSECONDS.toNanos(50);
    private static final long LONGEST_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private final String name;
    private final SharedFlag flag;
    private volatile boolean nudged;

    /** Holds a lock for as long as this is the one waiter. */
    private @Nullable ShmFile claim;

    private NamedEvent(String name, SharedFlag flag) {
        this.name = name;
        this.flag = flag;
    }

    public static NamedEvent openOrCreate(String name, int mode) {
        return new NamedEvent(name, SharedFlag.map(ShmFile.openOrCreate(name, mode), false));
    }

    /** The same for a peer whose glibc lays conditions out differently. */
    public static NamedEvent openOrCreateForeign(String name, int mode) {
        return new NamedEvent(name, SharedFlag.mapForeign(ShmFile.openOrCreate(name, mode)));
    }

    /** The same for an event that this process will remove, and replace if it breaks. */
    public static NamedEvent openOrCreateOwn(String name, int mode) {
        return new NamedEvent(name, SharedFlag.map(ShmFile.openOrCreate(name, mode), true));
    }

    public static NamedEvent open(String name) {
        return new NamedEvent(name, SharedFlag.map(ShmFile.open(name, true), false));
    }

    /** Does nothing if the mutex stays taken; see {@link #isBroken()}. */
    public void set() {
        if (!flag.get() && flag.lock()) {
            try {
                flag.set(true);
            } finally {
                flag.unlock();
            }
            flag.signal();
        }
    }

    public boolean isSet() {
        return flag.get();
    }

    /** Whether another kind of glibc has made it. Then a wait polls, and setting it wakes nobody. */
    public boolean isForeign() {
        return flag.isForeign();
    }

    /** Whether several processes take it for theirs. */
    public boolean hasSeveralWaiters() {
        return flag.waiters() > 1;
    }

    /** Returns whether the event was set. */
    public boolean clear() {
        return flag.get() && take(0, false);
    }

    /** Waits on behalf of a program's thread, which no peer may hold up for long. Can return false early. */
    public boolean await(long timeoutNanos) {
        return take(timeoutNanos, false);
    }

    /** Waits on a thread of our own, which can sit out a peer that is stopped. Can return false early. */
    public boolean awaitPatiently(long timeoutNanos) {
        return take(timeoutNanos, true);
    }

    /** Makes the present or next wait return, without setting the event. */
    public void nudge() {
        nudged = true;
        // Passing through the mutex ensures that the waiter has either seen the request or is asleep.
        boolean reachable = flag.lock();
        if (reachable) {
            flag.unlock();
        }
        flag.losePatience();
        if (reachable) {
            flag.signal();
        }
    }

    /**
     * Tries to become the only waiter of an event that is named after a process id, which containers share. A second waiter
     * would take half of the wake-ups, and one that follows a dead waiter makes a native setter block for ever. Neither can
     * be repaired without proof that nobody waits, so after false the caller must not wait.
     */
    public boolean tryAdopt() {
        ShmFile file = ShmFile.open(name, true);
        try {
            if (file.tryLockByte(0) && flag.lock()) {
                try {
                    claim = flag.isConditionUntouched() ? file : null;
                } finally {
                    flag.unlock();
                }
            }
            return claim != null;
        } finally {
            if (claim == null) {
                file.close();
            }
        }
    }

    /** Whether a call has failed because of the peer, so that the event should be replaced. */
    public boolean isBroken() {
        return flag.isBroken();
    }

    /** False once the file has been cut short. */
    public boolean isIntact() {
        return flag.isIntact();
    }

    public void unlink() {
        ShmFile.unlink(name);
    }

    @Override
    public void close() {
        ShmFile held = claim;
        if (held != null) {
            if (flag.lock()) {
                try {
                    flag.markLeft();
                } finally {
                    flag.unlock();
                }
            }
            held.unlockByte(0);
            held.close();
        }
        flag.close();
    }

    private boolean take(long timeoutNanos, boolean patient) {
        if (patient && flag.hasJustFailed()) {
            // Calls on a damaged event may fail at once, and its reader must not spin.
            LockSupport.parkNanos(Math.min(timeoutNanos, FAILURE_PAUSE_NANOS));
        }
        if (flag.isForeign()) {
            poll(timeoutNanos);
        }
        if (!flag.lock()) {
            return false;
        }
        try {
            if (timeoutNanos > 0 && !flag.isForeign() && !flag.get() && !nudged) {
                flag.await(System.nanoTime() + timeoutNanos, patient);
            }
            if (nudged) {
                nudged = false;
            }
            boolean wasSet = flag.get();
            flag.set(false);
            return wasSet;
        } finally {
            flag.unlock();
        }
    }

    /** Looks the more seldom the longer nothing has come, which keeps up with a stream and costs an idle reader little. */
    private void poll(long timeoutNanos) {
        long start = System.nanoTime();
        for (long waited = 0; waited < timeoutNanos && !flag.get() && !nudged; waited = System.nanoTime() - start) {
            LockSupport.parkNanos(
                    Math.min(timeoutNanos - waited, Math.clamp(waited / 8, SHORTEST_POLL_NANOS, LONGEST_POLL_NANOS)));
        }
    }
}
