package ecal.shm.registration;

import static java.lang.foreign.ValueLayout.JAVA_CHAR_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import ecal.api.core.EcalException;
import ecal.shm.file.Mapping;
import ecal.shm.file.ShmFile;
import ecal.shm.memfile.MemoryFile;
import ecal.shm.posix.Futex;
import ecal.shm.sync.NamedLock;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The ring in which all nodes say that their list has changed. Thread-safe. It is a {@link MemoryFile} that nobody owns.
 *
 * <pre>
 * 24  u32  version, 1                  48  u64  index of the newest entry
 * 28  u64  24                          56  u64  index of the oldest entry
 * 36  i64  time of the newest entry    64  u64  number of entries
 *                                      72  u64  number of slots
 * 80  slots of 24 bytes: i32 process id, i64 time, u64 list id, i32 kind
 * </pre>
 *
 * <p>Times are {@link System#nanoTime()}. Native eCAL only polls. Java nodes also sleep on the low half of the newest
 * time as a futex, and wake each other there.
 */
final class ChangeQueue implements AutoCloseable {
    static final int CREATED = 1;
    static final int REMOVED = 2;
    static final int UPDATED = 3;

    private static final int VERSION = 24;
    private static final int RING_OFFSET = 28;
    private static final int NEWEST_TIME = 36;
    private static final int NEWEST = 48;
    private static final int OLDEST = 56;
    private static final int COUNT = 64;
    private static final int SLOTS = 72;
    private static final int ENTRIES = 80;
    private static final int ENTRY_SIZE = 24;
    private static final int ENTRY_TIME = 4;
    private static final int ENTRY_LIST = 12;
    private static final int ENTRY_KIND = 20;
    private static final long LOCK_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final ShmFile file;
    private final Mapping mapping;
    private final MemorySegment memory;
    private final NamedLock lock;
    private final int slots;
    private final int processId;
    private final @Nullable Object identity;

    /** One entry. */
    record Change(long list, int kind, long time) {}

    /** The entries after some time, oldest first, and the time to go on from. */
    record Changes(List<Change> entries, long newestTime) {}

    private ChangeQueue(ShmFile file, Mapping mapping, NamedLock lock, int slots, int processId) {
        this.file = file;
        this.mapping = mapping;
        this.lock = lock;
        this.slots = slots;
        this.processId = processId;
        memory = mapping.memory();
        identity = ShmFile.identityOf(file.name());
        // The length is checked before each use, and the next process to start gives a cut file its length back.
        mapping.guard().end();
    }

    /** Creates the queue if there is none. One that exists keeps its length, because others have it mapped. */
    static ChangeQueue open(String name, int slots, int mode, int processId) {
        ShmFile file = ShmFile.openOrCreate(name, mode);
        Mapping mapping = null;
        NamedLock lock = null;
        try {
            allocateIfEmpty(file, fileLength(slots));
            checkLength(file, slots);
            mapping = Mapping.exactly(file, fileLength(slots));
            lock = NamedLock.openOrCreateRobust(name, mode);
            ChangeQueue queue = new ChangeQueue(file, mapping, lock, slots, processId);
            queue.acquire();
            lock.release();
            return queue;
        } catch (EcalException e) {
            if (lock != null) {
                lock.close();
            }
            if (mapping != null) {
                mapping.close();
            }
            file.close();
            throw e;
        }
    }

    void push(long list, int kind) {
        acquire();
        try {
            long count = get(COUNT);
            long slot = Math.floorMod(get(NEWEST) + (count == 0 ? 0 : 1), slots);
            long entry = ENTRIES + slot * ENTRY_SIZE;
            long now = System.nanoTime();
            memory.set(JAVA_INT_UNALIGNED, entry, processId);
            set(entry + ENTRY_TIME, now);
            set(entry + ENTRY_LIST, list);
            memory.set(JAVA_INT_UNALIGNED, entry + ENTRY_KIND, kind);
            set(NEWEST, slot);
            if (count == slots) {
                set(OLDEST, (slot + 1) % slots);
            } else {
                set(COUNT, count + 1);
            }
            set(NEWEST_TIME, now);
        } finally {
            lock.release();
        }
        wakeReaders();
    }

    Changes after(long time) {
        acquire();
        try {
            List<Change> found = new ArrayList<>();
            long newest = get(NEWEST);
            long count = Math.min(get(COUNT), slots);
            for (long age = 0; age < count; age++) {
                long entry = ENTRIES + (long) Math.floorMod(newest - age, slots) * ENTRY_SIZE;
                long entryTime = get(entry + ENTRY_TIME);
                if (entryTime <= time) {
                    break;
                }
                int kind = memory.get(JAVA_INT_UNALIGNED, entry + ENTRY_KIND);
                found.add(new Change(get(entry + ENTRY_LIST), kind, entryTime));
            }
            return new Changes(found.reversed(), get(NEWEST_TIME));
        } finally {
            lock.release();
        }
    }

    /** Sleeps until the newest time is another than this one, and returns whether it is. May return early. */
    boolean awaitChange(long newestTime, long timeoutNanos) {
        Futex.await(memory.address() + NEWEST_TIME, (int) newestTime, timeoutNanos);
        checkLength(file, slots);
        return get(NEWEST_TIME) != newestTime;
    }

    /** Whether a node that starts now would find this very queue. */
    boolean hasName() {
        return identity != null && identity.equals(ShmFile.identityOf(file.name()));
    }

    void wakeReaders() {
        Futex.wakeAll(memory.address() + NEWEST_TIME);
    }

    @Override
    public void close() {
        lock.close();
        mapping.close();
        file.close();
    }

    /** Takes the lock, with the queue in order. The mutex belongs to the carrier thread, so nothing under it may park. */
    private void acquire() {
        checkLength(file, slots);
        if (!lock.acquire(LOCK_NANOS)) {
            throw ShmFile.failure("lock", file.name(), "another process holds its lock and does not go on");
        }
        try {
            prepare();
        } catch (RuntimeException | InternalError e) {
            lock.release();
            throw e;
        }
    }

    /** A holder that dies leaves at worst one wrong entry or index, so the content is judged and not thrown away. */
    private void prepare() {
        long capacity = ENTRIES - MemoryFile.HEADER_SIZE + (long) slots * ENTRY_SIZE;
        if (memory.get(JAVA_CHAR_UNALIGNED, 0) == 0) {
            set(MemoryFile.USED, 0);
            set(MemoryFile.CAPACITY, capacity);
            memory.set(JAVA_CHAR_UNALIGNED, 0, (char) MemoryFile.HEADER_SIZE);
        }
        if (get(MemoryFile.CAPACITY) != capacity) {
            throw otherSize(file, get(MemoryFile.CAPACITY) + MemoryFile.HEADER_SIZE, slots);
        }
        boolean inUse = get(MemoryFile.USED) != 0;
        int version = memory.get(JAVA_INT_UNALIGNED, VERSION);
        if (inUse && version != 1) {
            throw ShmFile.failure(
                    "use",
                    file.name(),
                    "its version is " + version + " instead of 1; choose another registration.local.shm.domain");
        }
        if (!inUse || !hasValidIndices()) {
            memory.asSlice(VERSION, ENTRIES - VERSION).fill((byte) 0);
            memory.set(JAVA_INT_UNALIGNED, VERSION, 1);
            set(RING_OFFSET, NEWEST - VERSION);
            set(NEWEST_TIME, System.nanoTime());
            set(SLOTS, slots);
            set(MemoryFile.USED, capacity);
        }
    }

    private boolean hasValidIndices() {
        return get(SLOTS) == slots
                && Long.compareUnsigned(get(NEWEST), slots) < 0
                && Long.compareUnsigned(get(OLDEST), slots) < 0
                && Long.compareUnsigned(get(COUNT), slots) <= 0;
    }

    private long get(long offset) {
        return memory.get(JAVA_LONG_UNALIGNED, offset);
    }

    private void set(long offset, long value) {
        memory.set(JAVA_LONG_UNALIGNED, offset, value);
    }

    private static long fileLength(int slots) {
        return Math.max(Mapping.PAGE, ENTRIES + (long) slots * ENTRY_SIZE);
    }

    private static void allocateIfEmpty(ShmFile file, long length) {
        file.lock(LOCK_NANOS);
        try {
            if (file.length() == 0) {
                file.allocate(length);
            }
        } finally {
            file.unlock();
        }
    }

    /** Not only at the start: each native process cuts the file to the size that it is configured for. */
    private static void checkLength(ShmFile file, int slots) {
        long length = file.length();
        if (length < fileLength(slots)) {
            throw otherSize(file, length, slots);
        }
    }

    private static EcalException otherSize(ShmFile file, long length, int slots) {
        return ShmFile.failure(
                "use",
                file.name(),
                "it has room for " + Math.max(0, (length - ENTRIES) / ENTRY_SIZE)
                        + " entries, but registration.local.shm.queue_size is " + slots
                        + "; give all processes the same size, and remove the file while none runs");
    }
}
