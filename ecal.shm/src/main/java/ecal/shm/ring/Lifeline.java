package ecal.shm.ring;

import ecal.shm.posix.Futex;
import ecal.shm.posix.Words;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.locks.LockSupport;

/**
 * A word in shared memory that the kernel changes as this process dies, however it does. A thread that does nothing
 * else declares the word as its robust futex. Where the kernel refuses that, the word stays 0.
 */
final class Lifeline implements AutoCloseable {
    /** The kernel replaces the thread's id by this. */
    static final long BROKEN = 0x4000_0000;

    private final MemorySegment word;
    private final Thread thread =
            Thread.ofPlatform().daemon().name("ecal-shm-lifeline").unstarted(this::hold);
    private volatile boolean closed;

    Lifeline(MemorySegment word) {
        this.word = word;
        thread.start();
    }

    /** Waits until the kernel has forgotten the word, so that it may be unmapped. */
    @Override
    public void close() {
        closed = true;
        LockSupport.unpark(thread);
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException _) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private void hold() {
        try (Arena arena = Arena.ofConfined()) {
            try {
                Words.setVolatile(word, 0, Futex.breakAtExit(word.address(), arena));
                while (!closed) {
                    boolean _ = Thread.interrupted();
                    LockSupport.park();
                }
                Words.setVolatile(word, 0, 0);
            } finally {
                Futex.breakNothingAtExit();
            }
        } catch (InternalError | OutOfMemoryError _) {
            // Publishers find 0, and ask for the lock instead.
        }
    }
}
