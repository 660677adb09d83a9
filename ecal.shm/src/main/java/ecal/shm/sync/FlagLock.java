package ecal.shm.sync;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * A lock that is the flag itself, with no owner.
 *
 * <p>Waiters poll and never sleep on the condition. One that was stopped or killed there would block the signal of a
 * native process for ever.
 */
record FlagLock(SharedFlag flag) implements NamedLock {
    private static final long SPIN_NANOS = TimeUnit.MICROSECONDS.toNanos(10);
    private static final long LONGEST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    @Override
    public boolean acquire(long timeoutNanos) {
        if (tryAcquire()) {
            return true;
        }
        long start = System.nanoTime();
        for (long waited = 0; waited < timeoutNanos; waited = System.nanoTime() - start) {
            if (waited < SPIN_NANOS) {
                Thread.onSpinWait();
            } else {
                LockSupport.parkNanos(Math.min(waited / 8, LONGEST_PAUSE_NANOS));
            }
            if (tryAcquire()) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void release() {
        boolean locked = flag.lock();
        flag.set(false);
        if (locked) {
            flag.unlock();
            flag.signal();
        }
    }

    @Override
    public boolean isBroken() {
        return flag.isBroken();
    }

    @Override
    public boolean isForeign() {
        return flag.isForeign();
    }

    @Override
    public boolean isFree() {
        return !flag.get();
    }

    @Override
    public boolean isIntact() {
        return flag.isIntact();
    }

    @Override
    public void close() {
        flag.close();
    }

    private boolean tryAcquire() {
        if (flag.get() || !flag.lock()) {
            return false;
        }
        try {
            boolean free = !flag.get();
            flag.set(true);
            return free;
        } finally {
            flag.unlock();
        }
    }
}
