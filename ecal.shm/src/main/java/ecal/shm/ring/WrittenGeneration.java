package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.api.spi.PayloadBuffer;
import ecal.shm.file.ShmFile;
import java.lang.foreign.MemorySegment;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** A generation as its publisher sees it: the file, and what each of its slots holds. For the sender only. */
final class WrittenGeneration implements AutoCloseable {
    static final int NONE = -1;

    final Generation file;

    private final String name;
    private final @Nullable PayloadBuffer[] buffers;
    /** For each buffer of the pool that was ever used, its last message and the bytes that have memory. */
    private final long[] positions;

    private final long[] allocated;
    private int used;
    private long allocatedBytes;
    private int latest;
    private boolean hasBuffers;

    WrittenGeneration(String name, long number, Geometry geometry, long start, boolean lossless, int mode) {
        this.name = name;
        ShmFile created = ShmFile.create(name, mode);
        try (created) {
            file = Generation.create(created, number, geometry, start, lossless);
        } catch (EcalException e) {
            unlink();
            throw e;
        }
        buffers = new PayloadBuffer[geometry.slots()];
        positions = new long[geometry.buffers()];
        allocated = new long[geometry.buffers()];
    }

    PayloadBuffer buffer(int slot) {
        PayloadBuffer buffer = buffers[slot];
        if (buffer == null) {
            buffer = new PayloadBuffer(file.payload(slot, file.geometry.capacity()));
            buffers[slot] = buffer;
            hasBuffers = true;
        }
        return buffer;
    }

    /** A publisher that only copies never has a buffer made, which keeps thousands of them out of the cache. */
    void copyIn(int slot, MemorySegment payload) {
        if (hasBuffers) {
            buffer(slot).overwrite(payload.byteSize()).copyFrom(payload);
        } else {
            file.copyIn(slot, payload);
        }
    }

    /** The most recently written buffer that nobody can read any more, which is the cheapest to bring up to date. */
    int findFree(LongPredicate isFree) {
        if (used > 0 && isFree.test(positions[latest])) {
            return latest;
        }
        int best = NONE;
        for (int slot = 0; slot < used; slot++) {
            if ((best == NONE || positions[slot] > positions[best]) && isFree.test(positions[slot])) {
                best = slot;
            }
        }
        return best;
    }

    /** The position of the oldest message in the pool that is not yet revoked, or {@link Long#MAX_VALUE}. */
    long oldestFrom(long floor) {
        long oldest = Long.MAX_VALUE;
        for (int slot = 0; slot < used; slot++) {
            oldest = positions[slot] >= floor ? Math.min(oldest, positions[slot]) : oldest;
        }
        return oldest;
    }

    /** Whether another buffer stays within the bounds. The rest of the pool is for messages that are pinned. */
    boolean mayGrow(long size, long byteLimit, int history) {
        return used < Geometry.MIN_BUFFERS + history
                || (used < positions.length - ControlFile.SEATS && allocatedBytes + size <= byteLimit);
    }

    int addBuffer(long size) {
        provide(used, size);
        return used++;
    }

    /** Reserves memory, so that a full file system is an error now and not a SIGBUS later. */
    void provide(int slot, long size) {
        if (allocated[slot] < size) {
            long bytes = Math.ceilDiv(size, Geometry.HEADER_SIZE) * Geometry.HEADER_SIZE;
            try (ShmFile opened = ShmFile.open(name, true)) {
                opened.allocate(file.geometry.payloadOffset(slot), bytes);
            }
            allocatedBytes += bytes - allocated[slot];
            allocated[slot] = bytes;
        }
    }

    void recordMessage(int slot, long position) {
        positions[slot] = position;
        latest = slot;
    }

    void unlink() {
        ShmFile.unlink(name);
    }

    @Override
    public void close() {
        file.close();
    }
}
