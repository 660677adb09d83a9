package ecal.shm.ring;

import ecal.api.spi.PayloadBuffer;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** A stretch of a ring's file, as its publisher sees it. Guarded by the {@link Blocks}. */
final class Block {
    final long offset;

    /** A power of two. */
    final long capacity;

    /** A mapping from the start of the file that includes the block. */
    final MemorySegment memory;

    /** How much of the capacity has memory. */
    long allocated;

    long freeSince;

    /** What a partial write can build on, if the block last held a large message. */
    @Nullable
    PayloadBuffer buffer;

    long number;
    long length;

    /** Whether its messages were promised to the subscribers. */
    boolean reliable;

    /** How many messages all blocks before it had. */
    long messagesBefore;

    /** The clock after its last message, or the highest there is while it takes more. */
    long endClock;

    /** The next in whichever list holds it. */
    @Nullable
    Block next;

    Block(long offset, long capacity, MemorySegment memory) {
        this.offset = offset;
        this.capacity = capacity;
        this.memory = memory;
    }

    long location() {
        return Layout.location(offset, length);
    }
}
