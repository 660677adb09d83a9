package ecal.shm.ring;

import ecal.api.config.PublisherOptions;
import ecal.api.spi.MalformedException;
import java.util.Optional;

/**
 * The dimensions of one generation. A small payload follows its entry, so that both arrive together. A large one has a
 * buffer from a pool, so that the publisher can return to the one that it wrote last.
 *
 * @param entries a power of two
 * @param capacity of each payload, a power of two
 * @param buffers the size of the pool, or 0 if payloads follow their entries
 */
record Geometry(int entries, long capacity, int buffers) {
    static final int HEADER_SIZE = 4096;
    static final int ENTRY_SIZE = 64;
    /** A pool has this many buffers, besides those for history, however large they are. */
    static final int MIN_BUFFERS = 3;

    /** Even if every seat pins an entry, as many remain. */
    private static final int MIN_ENTRIES = 2 * ControlFile.SEATS;

    private static final int MAX_ENTRIES = 1 << 22;
    private static final long MIN_CAPACITY = 64;
    private static final long MAX_INLINE_CAPACITY = 2048;
    private static final long MAX_CAPACITY = 1L << 31;
    /** The publisher searches its pool on every send. */
    private static final int MAX_POOL = 900;

    private static final int DEEPENING = 4;

    /** The smallest ring for a payload size, or one as deep as its predecessor. */
    static Geometry of(long size, int entries, PublisherOptions options, int history) {
        long capacity = powerOfTwo(Math.max(size, MIN_CAPACITY));
        int least = (int) powerOfTwo(history + MIN_ENTRIES);
        if (capacity <= MAX_INLINE_CAPACITY) {
            Geometry geometry = new Geometry(Math.max(entries, least), capacity, 0);
            while (geometry.entries > least && geometry.exceeds(options)) {
                geometry = new Geometry(geometry.entries / 2, capacity, 0);
            }
            return geometry;
        }
        // Payloads can be half the capacity, and a buffer costs nothing until it is used.
        long budget = Math.min(2 * (options.ringBytes() / capacity), Math.min(options.ringSlots(), MAX_POOL));
        int buffers = (int) budget + MIN_BUFFERS + history + ControlFile.SEATS;
        return new Geometry(Math.max(least, (int) powerOfTwo(buffers)), capacity, buffers);
    }

    /** A peer's word for a geometry. */
    static Geometry checked(long entries, long capacity, long buffers) throws MalformedException {
        if (Long.bitCount(entries) != 1
                || entries < MIN_ENTRIES
                || entries > MAX_ENTRIES
                || Long.bitCount(capacity) != 1
                || capacity < MIN_CAPACITY
                || capacity > (buffers == 0 ? MAX_INLINE_CAPACITY : MAX_CAPACITY)
                || buffers < 0
                || buffers > entries) {
            throw new MalformedException("its dimensions are impossible");
        }
        return new Geometry((int) entries, capacity, (int) buffers);
    }

    /** The same ring with more entries, if the publisher's bounds allow any. */
    Optional<Geometry> deepened(PublisherOptions options) {
        for (int factor = DEEPENING; factor > 1 && !isPooled(); factor /= 2) {
            Geometry deeper = new Geometry(entries * factor, capacity, 0);
            if (!deeper.exceeds(options)) {
                return Optional.of(deeper);
            }
        }
        return Optional.empty();
    }

    boolean isPooled() {
        return buffers > 0;
    }

    /** How many payloads the generation can hold. */
    int slots() {
        return isPooled() ? buffers : entries;
    }

    long stride() {
        return isPooled() ? ENTRY_SIZE : ENTRY_SIZE + capacity;
    }

    /** Where the entries end and the pool begins. */
    long poolOffset() {
        return HEADER_SIZE + entries * stride();
    }

    long payloadOffset(int slot) {
        return isPooled() ? poolOffset() + slot * capacity : HEADER_SIZE + slot * stride() + ENTRY_SIZE;
    }

    long fileSize() {
        return poolOffset() + buffers * capacity;
    }

    private boolean exceeds(PublisherOptions options) {
        return entries > options.ringSlots() || fileSize() > options.ringBytes();
    }

    private static long powerOfTwo(long atLeast) {
        return Long.highestOneBit(2 * atLeast - 1);
    }
}
