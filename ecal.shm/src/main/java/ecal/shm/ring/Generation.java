package ecal.shm.ring;

import ecal.api.spi.MalformedException;
import ecal.api.spi.MessageHeader;
import ecal.shm.file.Mapping;
import ecal.shm.file.ShmFile;
import java.lang.foreign.MemorySegment;

/**
 * A file of messages, which only the publisher writes. Positions count on from one generation to the next, and position
 * p uses entry p mod entries.
 *
 * <pre>
 *   16  entries            24  capacity of a payload     32  buffers in the pool, or 0
 *   40  first position     48  first position of the next generation, or 0
 * 4096  entries of 64 bytes, each followed by its payload if there is no pool:
 *         0  the latest position that has used or skipped the entry; written last
 *         8  the position of the message that the entry holds
 *        16  clock      24  send time      32  filter id      40  payload size      48  buffer of the pool
 *  ...  the pool, of which only the used parts take memory
 * </pre>
 */
final class Generation implements AutoCloseable {
    static final int CLOCK = 16;
    static final int TIME = 24;
    static final int FILTER_ID = 32;
    static final int SIZE = 40;
    static final int SLOT = 48;

    private static final int POSITION = 8;
    private static final int ENTRIES = 16;
    private static final int CAPACITY = 24;
    private static final int BUFFERS = 32;
    private static final int START = 40;
    private static final int END = 48;

    final long number;
    final Geometry geometry;
    final long start;

    private final Mapping mapping;
    private final MemorySegment memory;
    private final int mask;
    private final long stride;

    private Generation(long number, Geometry geometry, long start, Mapping mapping) {
        this.number = number;
        this.geometry = geometry;
        this.start = start;
        this.mapping = mapping;
        memory = mapping.memory();
        mask = geometry.entries() - 1;
        stride = geometry.stride();
    }

    static Generation create(ShmFile file, long number, Geometry geometry, long start) {
        file.allocate(geometry.poolOffset());
        file.extend(geometry.fileSize());
        Mapping mapping = RingFiles.stamp(Mapping.ofPayload(file, geometry.fileSize(), true));
        Words.set(mapping.memory(), ENTRIES, geometry.entries());
        Words.set(mapping.memory(), CAPACITY, geometry.capacity());
        Words.set(mapping.memory(), BUFFERS, geometry.buffers());
        Words.set(mapping.memory(), START, start);
        return new Generation(number, geometry, start, mapping);
    }

    static Generation open(String name, long number) throws MalformedException {
        Mapping mapping;
        try (ShmFile file = ShmFile.open(name, false)) {
            RingFiles.checkLength(file, Geometry.HEADER_SIZE);
            mapping = RingFiles.check(name, Mapping.ofPayload(file, file.length(), false));
        }
        try {
            MemorySegment memory = mapping.memory();
            Geometry geometry = Geometry.checked(
                    Words.get(memory, ENTRIES), Words.get(memory, CAPACITY), Words.get(memory, BUFFERS));
            if (geometry.fileSize() > memory.byteSize()) {
                throw new MalformedException("it is shorter than its dimensions");
            }
            return new Generation(number, geometry, Words.get(memory, START), mapping);
        } catch (MalformedException e) {
            mapping.close();
            throw e;
        }
    }

    int index(long position) {
        return (int) position & mask;
    }

    /** The offset of a position's entry, by which the other methods find it. */
    long entry(long position) {
        return Geometry.HEADER_SIZE + index(position) * stride;
    }

    /** Whether the publisher has come to a position; only then may its entry be read. */
    boolean hasReached(long entry, long position) {
        return Words.getVolatile(memory, entry) >= position;
    }

    boolean holds(long entry, long position) {
        return Words.get(memory, entry + POSITION) == position;
    }

    long field(long entry, int field) {
        return Words.get(memory, entry + field);
    }

    MemorySegment payload(int slot, long size) {
        return memory.asSlice(geometry.payloadOffset(slot), size);
    }

    void publish(long position, MessageHeader header, long size, int slot) {
        long entry = entry(position);
        Words.set(memory, entry + POSITION, position);
        Words.set(memory, entry + CLOCK, header.clock());
        Words.set(memory, entry + TIME, header.timeMicros());
        Words.set(memory, entry + FILTER_ID, header.filterId());
        Words.set(memory, entry + SIZE, size);
        Words.set(memory, entry + SLOT, slot);
        Words.setRelease(memory, entry, position);
    }

    /** Passes over a position whose entry a subscriber has pinned, and leaves that message intact. */
    void skip(long position) {
        Words.setRelease(memory, entry(position), position);
    }

    /** Whether this position and all later ones belong to a later generation. */
    boolean endsBy(long position) {
        long end = Words.getVolatile(memory, END);
        return end != 0 && end <= position;
    }

    void end(long position) {
        Words.setVolatile(memory, END, position);
    }

    boolean isCut() {
        return mapping.guard().isCut();
    }

    @Override
    public void close() {
        mapping.close();
    }
}
