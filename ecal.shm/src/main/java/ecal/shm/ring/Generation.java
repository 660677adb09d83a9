package ecal.shm.ring;

import static ecal.shm.ring.Words.UNCHECKED;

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
 *   56  lossless: 1 if no message of this generation is ever taken from under an attached subscriber
 * 4096  entries of 64 bytes, each followed by its payload if there is no pool:
 *         0  the latest position that has used or skipped the entry; written last
 *         8  the position of the message that the entry holds
 *        16  clock      24  send time      32  filter id      40  payload size      48  buffer of the pool
 *  ...  the pool, of which only the used parts take memory
 * </pre>
 */
final class Generation implements AutoCloseable {

    static final int LINE = 64;
    static final int CLOCK = 16;
    static final int TIME = 24;
    static final int FILTER_ID = 32;
    static final int SIZE = 40;
    static final int SLOT = 48;

    private static final int POSITION = 8;
    private static final int UNUSED = 56;
    private static final int ENTRIES = 16;
    private static final int CAPACITY = 24;
    private static final int BUFFERS = 32;
    private static final int START = 40;
    private static final int END = 48;
    private static final int LOSSLESS = 56;

    final long number;
    final Geometry geometry;
    final long start;
    final boolean lossless;

    private final Mapping mapping;
    private final MemorySegment memory;
    private final long address;
    private final int mask;
    private final long stride;
    private final long firstEntry;
    private final long firstPayload;
    private final long payloadStride;

    private Generation(long number, Geometry geometry, long start, Mapping mapping) {
        this.number = number;
        this.geometry = geometry;
        this.start = start;
        this.mapping = mapping;
        memory = mapping.memory();
        address = memory.address();
        lossless = Words.get(memory, LOSSLESS) != 0;
        mask = geometry.entries() - 1;
        stride = geometry.stride();
        firstEntry = address + Geometry.HEADER_SIZE;
        firstPayload = address + geometry.payloadOffset(0);
        payloadStride = geometry.payloadOffset(1) - geometry.payloadOffset(0);
    }

    static Generation create(ShmFile file, long number, Geometry geometry, long start, boolean lossless) {
        file.allocate(geometry.poolOffset());
        file.extend(geometry.fileSize());
        Mapping mapping = RingFiles.stamp(Mapping.ofPayload(file, geometry.fileSize(), true));
        Words.set(mapping.memory(), ENTRIES, geometry.entries());
        Words.set(mapping.memory(), CAPACITY, geometry.capacity());
        Words.set(mapping.memory(), BUFFERS, geometry.buffers());
        Words.set(mapping.memory(), START, start);
        Words.set(mapping.memory(), LOSSLESS, lossless ? 1 : 0);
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

    /** The address of a position's entry, by which the other methods find it. */
    long entry(long position) {
        return Words.aligned(firstEntry + index(position) * stride);
    }

    /** Whether the publisher has come to a position; only then may its entry be read. */
    boolean hasReached(long entry, long position) {
        return Words.getVolatile(UNCHECKED, entry) >= position;
    }

    boolean holds(long entry, long position) {
        return Words.get(UNCHECKED, entry + POSITION) == position;
    }

    long field(long entry, int field) {
        return Words.get(UNCHECKED, entry + field);
    }

    MemorySegment payload(int slot, long size) {
        return memory.asSlice(geometry.payloadOffset(slot), size);
    }

    /** The payload must fit, as the publisher has reserved the slot for its size. */
    void copyIn(int slot, MemorySegment payload) {
        MemorySegment.copy(payload, 0, UNCHECKED, firstPayload + slot * payloadStride, payload.byteSize());
    }

    /** Does the same as {@link #prepare} for a free slot's payload, before its message is even sent, and changes nothing. */
    void preparePayload(long position, long size) {
        long payload = entry(position) + Geometry.ENTRY_SIZE;
        for (long line = payload; line < payload + size; line += LINE) {
            Words.setRelease(UNCHECKED, line, Words.get(UNCHECKED, line));
        }
    }

    /** Starts to fetch the entry's cache line from the subscribers' cores, while the message is still being produced. */
    void prepare(long position) {
        Words.set(UNCHECKED, entry(position) + UNUSED, 0);
    }

    void publish(long position, MessageHeader header, int slot) {
        long entry = entry(position);
        Words.set(UNCHECKED, entry + POSITION, position);
        Words.set(UNCHECKED, entry + CLOCK, header.clock());
        Words.set(UNCHECKED, entry + TIME, header.timeMicros());
        Words.set(UNCHECKED, entry + FILTER_ID, header.filterId());
        Words.set(UNCHECKED, entry + SIZE, header.size());
        Words.set(UNCHECKED, entry + SLOT, slot);
        Words.setRelease(UNCHECKED, entry, position);
    }

    /** Passes over a position whose entry a subscriber has pinned, and leaves that message intact. */
    void skip(long position) {
        Words.setRelease(UNCHECKED, entry(position), position);
    }

    /** Whether this position and all later ones belong to a later generation. */
    boolean endsBy(long position) {
        long end = Words.getVolatile(UNCHECKED, Words.aligned(address + END));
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
