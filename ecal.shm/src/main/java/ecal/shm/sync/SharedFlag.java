package ecal.shm.sync;

import ecal.api.spi.Daemons;
import ecal.shm.file.Mapping;
import ecal.shm.file.ShmFile;
import ecal.shm.posix.ConditionLayout;
import ecal.shm.posix.Errno;
import ecal.shm.posix.Futex;
import ecal.shm.posix.Pages;
import ecal.shm.posix.Platform;
import ecal.shm.posix.Pthread;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.zip.CRC32;

/**
 * The structure behind both a flag lock and an event.
 *
 * <pre>
 * x86-64  aarch64
 *    0       0     pthread_mutex_t, which guards the flag for an instant
 *   40      48     pthread_cond_t on CLOCK_MONOTONIC
 *   88      96     u8 flag
 *   92     100     u32, in native eCAL's padding: a hash of the condition as the last Java waiter left it
 *   96     104     end
 * </pre>
 *
 * <p>Two calls cannot be given a deadline: a signal blocks if a waiter has died, and a wait takes the mutex back from
 * a holder that may have died. The {@link Watchdog} frees a thread that is caught in either, and the flag then counts
 * as broken. The peer may only be stopped, so the thread gets private memory and the file stays as it is. The one
 * exception is a signal in a file that this process has made and now abandons: glibc blocks there only if a waiter has
 * not woken up, and meanwhile shuts all other waiters out, so its condition is initialised again.
 */
final class SharedFlag implements AutoCloseable {
    private static final int FLAG_OFFSET = Platform.MUTEX_SIZE + Platform.CONDITION_SIZE;
    static final int SIZE = FLAG_OFFSET + Long.BYTES;

    private static final long MUTEX_TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    /** Counted in inspections and not in time, so that a pause of this whole process is not taken for a fault. */
    private static final int STUCK_INSPECTIONS = 3;

    /** A waiter that is only stopped lets a signal through when it goes on, and a signal that is left half done does not. */
    private static final int PATIENT_INSPECTIONS = 100;

    private static final int LEFT_AS = FLAG_OFFSET + Integer.BYTES;
    private static final VarHandle BYTE = ValueLayout.JAVA_BYTE.varHandle();

    private final Mapping mapping;
    private final boolean own;
    private final boolean foreign;
    private final MemorySegment memory;
    private final MemorySegment mutex;
    private final MemorySegment condition;
    private final AtomicLong signalsBegun = new AtomicLong();
    private final AtomicLong signalsEnded = new AtomicLong();
    /** Odd during a wait. Only one thread ever waits. */
    private final AtomicLong waits = new AtomicLong();

    private volatile long waitDeadline;
    private volatile boolean broken;
    private volatile boolean justFailed;
    private long inspectedProgress;
    private int stuckInspections;

    private SharedFlag(Mapping mapping, boolean own) {
        this.own = own;
        this.mapping = mapping;
        memory = mapping.memory();
        mutex = memory.asSlice(0, Platform.MUTEX_SIZE);
        condition = memory.asSlice(Platform.MUTEX_SIZE, Platform.CONDITION_SIZE);
        foreign = ConditionLayout.isForeign(condition);
    }

    /** Maps the file and closes it; {@code own} says that it belongs to a publisher of this process. */
    static SharedFlag map(ShmFile file, boolean own) {
        return map(file, own, SharedFlag::initialize);
    }

    /** The same for a peer with the other kind of glibc, in whose layout a new file is set up. */
    static SharedFlag mapForeign(ShmFile file) {
        return map(file, false, memory -> {
            Pthread.initializeMutex(memory, false);
            ConditionLayout.initializeForeign(memory.asSlice(Platform.MUTEX_SIZE));
        });
    }

    private static SharedFlag map(ShmFile file, boolean own, Consumer<MemorySegment> initializer) {
        SharedFlag flag = new SharedFlag(SyncFile.map(file, SIZE, initializer), own);
        Watchdog.watch(flag);
        return flag;
    }

    /** Whether the condition has a {@link ConditionLayout} that our glibc would damage. Only mutex and flag are used then. */
    boolean isForeign() {
        return foreign;
    }

    /** May be read without the mutex, as a hint. */
    boolean get() {
        return isIntact() && (byte) BYTE.getVolatile(memory, (long) FLAG_OFFSET) != 0;
    }

    void set(boolean value) {
        while (true) {
            try {
                BYTE.setRelease(memory, (long) FLAG_OFFSET, (byte) (value ? 1 : 0));
                return;
            } catch (OutOfMemoryError _) {
                // A lock must be released however full the heap is.
                boolean _ = Daemons.awaitMemory(0);
            }
        }
    }

    /** Returns false if the mutex stays taken, after which the flag counts as broken. */
    boolean lock() {
        if (isIntact() && Pthread.lock(mutex, MUTEX_TIMEOUT_NANOS) == 0) {
            return true;
        }
        broken = true;
        justFailed = true;
        return false;
    }

    void unlock() {
        Pthread.unlock(mutex);
    }

    /** To be called after unlocking, so that the woken thread does not run into the mutex. */
    void signal() {
        if (foreign) {
            return;
        }
        signalsBegun.incrementAndGet();
        try {
            Pthread.signal(condition);
        } finally {
            signalsEnded.incrementAndGet();
        }
    }

    /**
     * Waits for a signal, with the mutex held before and after.
     *
     * @param patient whether the wait may outlast its deadline, until {@link #losePatience()}
     */
    void await(long deadline, boolean patient) {
        waitDeadline = patient ? deadline + Long.MAX_VALUE / 2 : deadline;
        waits.incrementAndGet();
        try {
            int result = Pthread.await(condition, mutex, deadline);
            if (result != 0 && result != Errno.ETIMEDOUT) {
                broken = true;
                justFailed = true;
            }
        } finally {
            waits.incrementAndGet();
        }
    }

    /** The present wait should end now. */
    void losePatience() {
        waitDeadline = System.nanoTime();
    }

    /** Whether nobody has waited on the condition since it was made or a Java waiter left. The caller holds the mutex. */
    boolean isConditionUntouched() {
        return foreign
                || ConditionLayout.isPristine(condition)
                || memory.get(ValueLayout.JAVA_INT, LEFT_AS) == conditionHash();
    }

    /** How many threads wait on the condition, or have died waiting. */
    int waiters() {
        return !foreign && isIntact() ? ConditionLayout.waiters(condition) : 0;
    }

    /** Notes that this process waits no more. The caller holds the mutex. */
    void markLeft() {
        memory.set(ValueLayout.JAVA_INT, LEFT_AS, conditionHash());
    }

    boolean isBroken() {
        return broken || !isIntact();
    }

    /** False once the file has been cut short. */
    boolean isIntact() {
        return mapping.guard().checkUnlessRecent();
    }

    /** Whether a call has failed since the last question. A peer that was only stopped leaves no lasting damage. */
    boolean hasJustFailed() {
        if (!justFailed) {
            return false;
        }
        justFailed = false;
        return true;
    }

    /** Called by the watchdog alone. */
    void inspect(long now) {
        long ended = signalsEnded.get();
        long waitCount = waits.get();
        boolean caught = signalsBegun.get() != ended || ((waitCount & 1) == 1 && now - waitDeadline > 0);
        stuckInspections = caught && inspectedProgress == ended + waitCount ? stuckInspections + 1 : 0;
        inspectedProgress = ended + waitCount;
        boolean signalling = signalsBegun.get() != ended;
        if (stuckInspections >= (signalling && !own ? PATIENT_INSPECTIONS : STUCK_INSPECTIONS)) {
            stuckInspections = 0;
            broken = true;
            if (signalling && own && mapping.guard().check()) {
                Pthread.initializeCondition(condition);
                wakeSleepers(memory.address());
            } else {
                detach();
            }
        }
    }

    @Override
    public void close() {
        Watchdog.forget(this);
        mapping.close();
    }

    /** The thread sleeps on the file's page, so only a second mapping of that can wake it once ours is replaced. */
    private void detach() {
        long alias = Pages.alias(memory.address(), SIZE);
        mapping.guard().detach();
        initialize(memory);
        wakeSleepers(memory.address());
        if (alias != -1) {
            wakeSleepers(alias);
            Pages.unmap(alias, SIZE);
        }
    }

    /** Which word a thread sleeps on is glibc's secret. Others take it for a spurious wake-up. */
    private static void wakeSleepers(long address) {
        for (int offset = 0; offset < FLAG_OFFSET; offset += Integer.BYTES) {
            Futex.wakeAll(address + offset);
        }
    }

    private int conditionHash() {
        CRC32 hash = new CRC32();
        hash.update(condition.toArray(ValueLayout.JAVA_BYTE));
        return (int) hash.getValue();
    }

    private static void initialize(MemorySegment memory) {
        Pthread.initializeMutex(memory, false);
        Pthread.initializeCondition(memory.asSlice(Platform.MUTEX_SIZE));
    }
}
