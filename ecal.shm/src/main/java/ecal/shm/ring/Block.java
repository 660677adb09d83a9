package ecal.shm.ring;

import ecal.api.spi.PayloadBuffer;
import ecal.shm.posix.Words;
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

    /** Whether it is for several small messages. */
    boolean shared;

    /** Whether subscribers can find it, or could. */
    boolean listed;

    /** Whether it takes more messages. */
    boolean open;

    /** The sequence number of its first message, and when that was sent. */
    long first;

    long since;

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

    /** Writes the words at both its ends. */
    void label(long newNumber, long firstSequence) {
        Words.set(memory, offset, newNumber);
        Words.set(memory, offset + Layout.FIRST_SEQUENCE, firstSequence);
        Words.set(memory, offset + length - Long.BYTES, newNumber);
    }
}
