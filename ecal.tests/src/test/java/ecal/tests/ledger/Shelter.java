package ecal.tests.ledger;

import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** Has virtual threads sit out a full heap. JDK 25 never resumes one for whose timed wait it finds no memory. */
final class Shelter {
    private static final ReadWriteLock LOCK = new ReentrantReadWriteLock(true);

    private Shelter() {}

    /** Runs one step of a thread's loop. */
    static void step(Runnable step) {
        if (Thread.currentThread().isVirtual()) {
            holding(LOCK.readLock(), step);
        } else {
            step.run();
        }
    }

    static void during(Runnable fullHeap) {
        holding(LOCK.writeLock(), fullHeap);
    }

    private static void holding(Lock lock, Runnable work) {
        lock.lock();
        try {
            work.run();
        } finally {
            lock.unlock();
        }
    }
}
