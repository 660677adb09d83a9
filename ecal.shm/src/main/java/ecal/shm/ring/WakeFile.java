package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.api.spi.Bell;
import ecal.shm.file.Mapping;
import ecal.shm.file.Owner;
import ecal.shm.file.ShmFile;
import ecal.shm.posix.Futex;
import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Where publishers wake the subscribers of one process. There is one futex for all its topics, so that they need no
 * thread each.
 *
 * <pre>
 *   0  the {@link Signature}
 *  16  a random id, which tells the file from one that replaces it
 *  64  the {@link Lifeline} of the process
 * 128  a counter whose low half is the futex
 * 192  eight more, the bells of dispatchers
 * 256  65,536 bits, one for each subscribed ring that has a message
 * </pre>
 */
final class WakeFile implements AutoCloseable {
    static final int BITS = 1 << 16;

    private static final int ID = 16;
    private static final int LIFELINE = 64;
    private static final int COUNTER = 128;
    private static final int FIRST_BELL = 192;
    private static final int BELLS = 8;
    private static final int FIRST_WORD = 256;
    private static final int SIZE = FIRST_WORD + BITS / Byte.SIZE;

    /** The open files of subscribers, by identity, so that the topics of one share a mapping. Guards the counts of users. */
    private static final Map<Object, WakeFile> OPEN = new HashMap<>();

    private final Mapping mapping;
    private final MemorySegment memory;
    private final long id;
    private @Nullable Lifeline lifeline;
    private int users = 1;
    private int bellsOpened;

    private WakeFile(Mapping mapping) {
        this.mapping = mapping;
        memory = mapping.memory();
        id = Words.get(memory, ID);
        mapping.guard().regrowThen(this::restore);
    }

    static WakeFile create(long token, int mode) {
        ShmFile file = ShmFile.createPrivate(nameOf(token), mode);
        try (file) {
            file.allocate(SIZE);
            Mapping mapping = Mapping.exactly(file, SIZE);
            Words.set(mapping.memory(), ID, ThreadLocalRandom.current().nextLong());
            Signature.write(mapping.memory());
            return new WakeFile(mapping);
        } catch (RuntimeException | Error e) {
            ShmFile.unlink(file.name());
            throw e;
        }
    }

    /**
     * Returns nothing if the process has another version of the ring, or another {@code /dev/shm}.
     *
     * @throws EcalException if the file is there and cannot be opened
     */
    static Optional<WakeFile> open(long token) {
        Object identity = ShmFile.identityOf(nameOf(token));
        if (identity == null) {
            return Optional.empty();
        }
        synchronized (OPEN) {
            WakeFile known = OPEN.get(identity);
            if (known != null) {
                known.users++;
                return Optional.of(known);
            }
            Optional<WakeFile> opened = map(token);
            if (opened.isPresent() && identity.equals(ShmFile.identityOf(nameOf(token)))) {
                OPEN.put(identity, opened.get());
            }
            return opened;
        }
    }

    private static Optional<WakeFile> map(long token) {
        try (ShmFile file = ShmFile.open(nameOf(token), true)) {
            if (file.length() < SIZE) {
                return Optional.empty();
            }
            WakeFile opened = new WakeFile(Mapping.exactly(file, SIZE));
            if (Signature.isIn(opened.memory)) {
                return Optional.of(opened);
            }
            opened.close();
            return Optional.empty();
        } catch (EcalException e) {
            if (exists(token)) {
                throw e;
            }
            return Optional.empty();
        }
    }

    static boolean exists(long token) {
        return ShmFile.exists(nameOf(token));
    }

    long id() {
        return id;
    }

    /** Lets publishers see this process die. */
    synchronized void holdLifeline() {
        if (lifeline == null) {
            lifeline = new Lifeline(memory.asSlice(LIFELINE, Long.BYTES));
        }
    }

    long lifelineAddress() {
        return memory.address() + LIFELINE;
    }

    long lifeline() {
        return Words.getVolatile(memory, LIFELINE);
    }

    /** Marks a ring and wakes one thread, or with the complement of a number rings that bell. A peer's word is reduced to the valid range. */
    void ring(long bit) {
        if (bit < 0) {
            Words.getAndAdd(memory, bell(~bit), 1);
            Futex.wakeAll(memory.address() + bell(~bit));
            return;
        }
        Words.getAndOr(memory, FIRST_WORD + (bit & (BITS - 1)) / Long.SIZE * Long.BYTES, 1L << bit);
        Words.getAndAdd(memory, COUNTER, 1);
        Futex.wakeOne(memory.address() + COUNTER);
    }

    /** Nothing once the file is closed. */
    Optional<Bell> openBell() {
        synchronized (OPEN) {
            if (users <= 0) {
                return Optional.empty();
            }
            users++;
            return Optional.of(new RingBell(this, bellsOpened++ & (BELLS - 1)));
        }
    }

    int bellTicket(int number) {
        return (int) Words.getVolatile(memory, bell(number));
    }

    void awaitBell(int number, int ticket, long timeoutNanos) {
        Futex.await(memory.address() + bell(number), ticket, timeoutNanos);
    }

    private static long bell(long number) {
        return FIRST_BELL + (number & (BELLS - 1)) * Long.BYTES;
    }

    void wakeAll() {
        Words.getAndAdd(memory, COUNTER, 1);
        Futex.wakeAll(memory.address() + COUNTER);
    }

    /** To be read before looking for a mark, and passed to {@link #await}. */
    int ticket() {
        return (int) Words.getVolatile(memory, COUNTER);
    }

    /** A negative timeout waits for ever. */
    void await(int ticket, long timeoutNanos) {
        Futex.await(memory.address() + COUNTER, ticket, timeoutNanos);
    }

    /** Finds a mark among the first {@code count} bits, starting at {@code from} so that no ring starves; or -1. */
    int find(int from, int count) {
        int words = Math.ceilDiv(count, Long.SIZE);
        for (int i = 0; i <= words && words > 0; i++) {
            int word = (from / Long.SIZE + i) % words;
            long marks =
                    Words.getVolatile(memory, FIRST_WORD + (long) word * Long.BYTES) & (i == 0 ? -1L << from : -1L);
            if (marks != 0) {
                return word * Long.SIZE + Long.numberOfTrailingZeros(marks);
            }
        }
        return -1;
    }

    /** Returns false if another thread was faster. */
    boolean take(int bit) {
        long mask = 1L << bit;
        return (Words.getAndAnd(memory, FIRST_WORD + (long) (bit / Long.SIZE) * Long.BYTES, ~mask) & mask) != 0;
    }

    /** Restores the file if it was cut short, at the cost of a system call. */
    void check() {
        mapping.guard().check();
    }

    /** Once for each time that it was created or opened. */
    @Override
    public void close() {
        synchronized (OPEN) {
            if (--users != 0) {
                return;
            }
            OPEN.values().remove(this);
        }
        synchronized (this) {
            if (lifeline != null) {
                lifeline.close();
            }
        }
        mapping.close();
    }

    /** Which bits were set is lost, so every ring gets a look. */
    private void restore() {
        Words.set(memory, ID, id);
        Signature.write(memory);
        memory.asSlice(FIRST_WORD).fill((byte) -1);
        wakeAll();
        for (int number = 0; number < BELLS; number++) {
            ring(~number);
        }
    }

    static String nameOf(long token) {
        return Owner.fileName(token, "wake");
    }
}
