package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.api.spi.Bell;
import ecal.api.spi.Daemons;
import ecal.shm.file.Owner;
import ecal.shm.posix.Scheduler;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The threads that read all rings of a process. Idle ones sleep on the {@link WakeFile}, and the one that a publisher
 * wakes runs the callback itself. Another is always left asleep, so that a blocked callback holds up no other topic.
 */
final class ReaderThreads {
    private static final int CORES = Runtime.getRuntime().availableProcessors();
    /** Beyond this many, a thread is added only when all others are stuck. */
    private static final int FREELY_STARTED = Math.max(8, CORES);

    private static final int MAX_SPINNING = Math.max(1, CORES / 2);
    private static final int KEPT_IDLE = 2;
    private static final long STUCK_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
    private static final long SURPLUS_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long CLOSE_WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long CLOSE_PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(200);

    private final WakeFile wakeFile;
    private final BitSet usedBits = new BitSet();
    private final AtomicInteger threads = new AtomicInteger();
    private final AtomicInteger idle = new AtomicInteger();
    private final AtomicInteger spinning = new AtomicInteger();
    private final AtomicLong served = new AtomicLong();
    private final Thread.Builder builder = Thread.ofPlatform().daemon().name("ecal-ring-", 1);
    private volatile @Nullable RingInlet[] inlets = new RingInlet[0];
    private volatile boolean closed;

    /** When a thread beyond those that are always kept was last of use. */
    private volatile long lastCrowded;

    ReaderThreads(Owner owner, int mode) {
        wakeFile = WakeFile.create(owner.token(), mode);
    }

    Optional<Bell> openBell() {
        return wakeFile.openBell();
    }

    long wakeId() {
        return wakeFile.id();
    }

    /** Closes the threads if they have no ring to read, and returns whether they are closed. */
    synchronized boolean closeIfUnused() {
        if (usedBits.isEmpty()) {
            close();
        }
        return closed;
    }

    /** Waits, within a bound, for the rings that are being closed to give up their seats and mappings. */
    void awaitDepartures() {
        long deadline = System.nanoTime() + CLOSE_WAIT_NANOS;
        while (Arrays.stream(inlets).anyMatch(inlet -> inlet != null && inlet.isEndingOnAnotherThread())
                && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(CLOSE_PAUSE_NANOS);
        }
    }

    /** A thread that is in a callback ends when that returns. */
    synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        wakeFile.check();
        wakeFile.wakeAll();
        if (threads.get() == 0) {
            wakeFile.close();
        }
    }

    /** Returns the inlet's bit. */
    synchronized int register(RingInlet inlet) {
        if (closed) {
            throw new EcalException("the process's wake file has just been replaced");
        }
        if (threads.get() == 0) {
            wakeFile.holdLifeline();
            startThread();
        }
        int bit = usedBits.nextClearBit(0);
        if (bit >= WakeFile.BITS) {
            throw new EcalException("a process can read " + WakeFile.BITS + " rings");
        }

        @Nullable RingInlet[] all = bit < inlets.length ? inlets : Arrays.copyOf(inlets, Math.max(Long.SIZE, 2 * bit));
        usedBits.set(bit);
        all[bit] = inlet;
        inlets = all;
        return bit;
    }

    synchronized void unregister(int bit) {
        inlets[bit] = null;
        usedBits.clear(bit);
    }

    /** Has the inlet with this bit served. */
    void schedule(int bit) {
        wakeFile.check();
        wakeFile.ring(bit);
    }

    /** Has a reader prepare to sleep, and spin first unless enough other threads do so already. */
    boolean prepareToSleep(RingReader reader) {
        try {
            return reader.prepareToSleep(spinning.incrementAndGet() <= MAX_SPINNING, null);
        } finally {
            spinning.decrementAndGet();
        }
    }

    private synchronized void startThread() {
        Thread thread = builder.unstarted(new Reader());
        threads.incrementAndGet();
        idle.incrementAndGet();
        try {
            thread.start();
        } catch (OutOfMemoryError e) {
            threads.decrementAndGet();
            idle.decrementAndGet();
            throw e;
        }
    }

    private void serve(int bit) {
        if (idle.get() == 1 && threads.get() >= FREELY_STARTED && othersGetOn()) {
            return;
        }
        if (!wakeFile.take(bit)) {
            return;
        }
        int left = idle.decrementAndGet();
        if (left == 0 || (left == 1 && threads.get() > KEPT_IDLE)) {
            lastCrowded = System.nanoTime();
        }
        if (left == 0) {
            try {
                startThread();
            } catch (OutOfMemoryError _) {
                // The other rings wait for this one, until there is memory for a thread again.
            }
        }
        try {
            RingInlet inlet = inlets[bit];
            if (inlet != null) {
                inlet.serve();
            }
        } finally {
            served.incrementAndGet();
            idle.incrementAndGet();
        }
    }

    private boolean othersGetOn() {
        long before = served.get();
        LockSupport.parkNanos(STUCK_NANOS);
        return served.get() != before;
    }

    /** Returns false if this thread is no longer needed. */
    private boolean sleep(int ticket) {
        if (idle.get() <= KEPT_IDLE) {
            wakeFile.await(ticket, -1);
            return true;
        }
        if (tryRetire(System.nanoTime() - lastCrowded > SURPLUS_NANOS ? KEPT_IDLE : FREELY_STARTED)) {
            return false;
        }
        wakeFile.await(ticket, SURPLUS_NANOS);
        return true;
    }

    private boolean tryRetire(int keep) {
        return idle.getAndUpdate(count -> count > keep ? count - 1 : count) > keep;
    }

    private synchronized void ended() {
        if (threads.decrementAndGet() == 0 && closed) {
            wakeFile.close();
        }
    }

    private final class Reader implements Runnable, BooleanSupplier {
        private int next;

        @Override
        public void run() {
            try {
                Scheduler.runPromptly();
                Daemons.repeat(null, this);
            } finally {
                ended();
            }
        }

        @Override
        public boolean getAsBoolean() {
            try {
                int ticket = wakeFile.ticket();
                int count = inlets.length;
                int bit = wakeFile.find(next, count);
                if (bit < 0) {
                    return !closed && sleep(ticket);
                }
                next = (bit + 1) % count;
                serve(bit);
            } catch (InternalError _) {
                // The file was cut short, and the rings still need this thread.
                wakeFile.check();
            }
            return !closed;
        }
    }
}
