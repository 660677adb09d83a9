package ecal.shm.ring;

import ecal.shm.file.Mapping;
import ecal.shm.posix.Futex;
import java.lang.foreign.MemorySegment;

/**
 * The file that a publisher announces, where it and its subscribers keep their positions. Words that different
 * processes write lie 128 bytes apart, because processors fetch cache lines in pairs.
 *
 * <pre>
 *  16  number of the oldest generation that still exists
 *  24  number of the newest generation
 * 128  floor: messages below this position are revoked
 * 136  sleepers: bit i asks for a wake-up of seat i
 * 144  streaming: 1 while the publisher looks at the sleepers without a fence
 * 256  64 seats of 128 bytes:
 *        0  claim: 4 * pairing number + state (1 assigned, 2 attached, 3 left), or 0
 *        8  cursor: the position that the subscriber is reading, or reads next
 *       16  the cursor at which the waiting publisher wants to be woken, or 0; its low half is the futex
 *       24  the newest generation that the subscriber has mapped
 *       32  the subscriber's bit in its wake file
 * </pre>
 */
final class ControlFile implements AutoCloseable {
    static final int SEATS = Long.SIZE;

    static final long ASSIGNED = 1;
    static final long ATTACHED = 2;
    static final long LEFT = 3;

    private static final int OLDEST_GENERATION = 16;
    private static final int NEWEST_GENERATION = 24;
    private static final int FLOOR = 128;
    private static final int SLEEPERS = 136;
    private static final int STREAMING = 144;
    private static final int FIRST_SEAT = 256;
    private static final int SEAT_SIZE = 128;
    private static final int CURSOR = 8;
    private static final int WAKE_AT = 16;
    private static final int MAPPED = 24;
    private static final int WAKE_BIT = 32;
    private static final int SIZE = FIRST_SEAT + SEATS * SEAT_SIZE;

    private final String name;
    private final Mapping mapping;
    private final MemorySegment memory;
    private final long address;

    private ControlFile(String name, Mapping mapping) {
        this.name = name;
        this.mapping = mapping;
        memory = mapping.memory();
        address = memory.address();
    }

    static ControlFile create(String name, int mode) {
        return new ControlFile(name, RingFiles.createShared(name, SIZE, mode));
    }

    static ControlFile open(String name) {
        return new ControlFile(name, RingFiles.openShared(name, SIZE));
    }

    static long claim(long pairing, long state) {
        return pairing << 2 | state;
    }

    String name() {
        return name;
    }

    boolean isCut() {
        return mapping.guard().isCut();
    }

    String generationName(long number) {
        return name + "_" + number;
    }

    long oldestGeneration() {
        return Words.getVolatile(memory, OLDEST_GENERATION);
    }

    long newestGeneration() {
        return Words.getVolatile(memory, NEWEST_GENERATION);
    }

    void setGenerations(long oldest, long newest) {
        Words.setVolatile(memory, OLDEST_GENERATION, oldest);
        Words.setVolatile(memory, NEWEST_GENERATION, newest);
    }

    long floor() {
        return Words.getVolatile(Words.UNCHECKED, Words.aligned(address + FLOOR));
    }

    void setFloor(long position) {
        Words.setVolatile(memory, FLOOR, position);
    }

    /** Takes all requests for a wake-up. While there is none, the word is only read. */
    long takeSleepers() {
        return Words.getVolatile(Words.UNCHECKED, Words.aligned(address + SLEEPERS)) == 0
                ? 0
                : Words.getAndAnd(memory, SLEEPERS, 0);
    }

    boolean isStreaming() {
        return Words.getVolatile(memory, STREAMING) != 0;
    }

    void setStreaming(boolean streaming) {
        Words.setVolatile(memory, STREAMING, streaming ? 1 : 0);
    }

    void addSleeper(int seat) {
        Words.getAndOr(memory, SLEEPERS, 1L << seat);
    }

    void removeSleeper(int seat) {
        Words.getAndAnd(memory, SLEEPERS, ~(1L << seat));
    }

    void assign(int seat, long pairing, long cursor) {
        mapping.guard().check();
        memory.asSlice(offset(seat, 0), SEAT_SIZE).fill((byte) 0);
        Words.setVolatile(memory, offset(seat, CURSOR), cursor);
        Words.setVolatile(memory, offset(seat, 0), claim(pairing, ASSIGNED));
    }

    long claimOf(int seat) {
        return Words.getVolatile(memory, offset(seat, 0));
    }

    boolean changeState(int seat, long pairing, long from, long to) {
        // The interpreter does not survive a fault in a compare-and-set.
        mapping.guard().check();
        return Words.compareAndSet(memory, offset(seat, 0), claim(pairing, from), claim(pairing, to));
    }

    long cursor(int seat) {
        return Words.getVolatile(memory, offset(seat, CURSOR));
    }

    void setCursor(int seat, long position) {
        Words.setVolatile(Words.UNCHECKED, Words.aligned(address + offset(seat, CURSOR)), position);
    }

    /** Without the fence, which only the rules of the floor and of sleeping need. */
    void advanceCursor(int seat, long position) {
        Words.setRelease(Words.UNCHECKED, Words.aligned(address + offset(seat, CURSOR)), position);
    }

    /** Sleeps until the seat's cursor reaches a goal; may return early. */
    void awaitCursor(int seat, long goal, long timeoutNanos) {
        Words.setVolatile(memory, offset(seat, WAKE_AT), goal);
        if (cursor(seat) < goal) {
            Futex.await(memory.address() + offset(seat, WAKE_AT), (int) goal, timeoutNanos);
        }
        Words.setVolatile(memory, offset(seat, WAKE_AT), 0);
    }

    /** Follows each change of a cursor. */
    void wakePublisher(int seat, long cursor) {
        long goal = Words.getVolatile(Words.UNCHECKED, Words.aligned(address + offset(seat, WAKE_AT)));
        if (goal != 0 && cursor >= goal && Words.compareAndSet(memory, offset(seat, WAKE_AT), goal, 0)) {
            Futex.wakeAll(memory.address() + offset(seat, WAKE_AT));
        }
    }

    long mappedGeneration(int seat) {
        return Words.getVolatile(memory, offset(seat, MAPPED));
    }

    void setMappedGeneration(int seat, long number) {
        Words.setVolatile(memory, offset(seat, MAPPED), number);
    }

    long wakeBit(int seat) {
        return Words.getVolatile(memory, offset(seat, WAKE_BIT));
    }

    void setWakeBit(int seat, int bit) {
        Words.setVolatile(memory, offset(seat, WAKE_BIT), bit);
    }

    @Override
    public void close() {
        mapping.close();
    }

    private static long offset(int seat, int field) {
        return FIRST_SEAT + (long) seat * SEAT_SIZE + field;
    }
}
