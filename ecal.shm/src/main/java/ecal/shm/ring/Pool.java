package ecal.shm.ring;

import ecal.api.core.EcalException;
import ecal.shm.file.ShmFile;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The memory of one ring: hands out blocks, counts each byte, and gives idle ones back. Guarded by the {@link Blocks}. */
final class Pool {
    private static final long IDLE_NANOS = TimeUnit.MILLISECONDS.toNanos(900);

    /** So many pages are never given back, so that small messages flow however full {@code /dev/shm} gets. */
    private static final int LASTING_BLOCKS = 2;

    private static final long MODEST_BYTES = 1 << 20;

    private final RingFile ring;
    private final long lastingEnd;

    /** The block that was freed last comes first, as it is the cheapest to write again. */
    private @Nullable Block free;

    private long end;
    private long allocated;

    enum Claim {
        /** Without the block, nothing can be sent. */
        ESSENTIAL,
        /** For promised messages: all but what is left for others. */
        PROMISED,
        /** For best effort: no more than is left spare, so that there is room for the next ring however many are greedy. */
        FAIR
    }

    Pool(RingFile ring) {
        this.ring = ring;
        end = Layout.headerSize(ring.slots);
        allocated = end;
        for (int i = 0; i < LASTING_BLOCKS; i++) {
            provide(add(Layout.PAGE), Layout.PAGE);
        }
        lastingEnd = end;
    }

    /**
     * Takes a block with memory for so many bytes.
     *
     * @param budget the most that the ring is to hold
     * @param claim what right the ring has to more of {@code /dev/shm}
     * @return null if the budget or the space that is left in {@code /dev/shm} forbids it
     * @throws EcalException if there is no memory
     */
    @Nullable
    Block take(long length, long budget, Claim claim) {
        long pages = Layout.wholePages(length);
        long capacity = Layout.powerOfTwo(pages);
        Block found = free;
        while (found != null && found.capacity != capacity) {
            found = found.next;
        }
        long more = pages - (found == null ? 0 : found.allocated);
        if (more > 0) {
            if (allocated + more > budget) {
                release(found, 0);
            }
            if (claim != Claim.ESSENTIAL
                    && (allocated + more > budget
                            || more + (claim == Claim.FAIR ? allocated + more : 0) > ShmFile.spareBytes())) {
                return null;
            }
            found = provide(found == null ? add(capacity) : found, pages);
        }
        Block block = Objects.requireNonNull(found);
        unlink(block);
        block.length = length;
        block.listed = false;
        return block;
    }

    /** Whether the ring has more than its fair share, now that others have taken theirs. */
    boolean isGreedy() {
        return allocated > MODEST_BYTES && allocated > ShmFile.spareBytes();
    }

    void giveBack(Block block) {
        block.next = free;
        block.freeSince = 0;
        free = block;
    }

    /** Gives back the memory of the blocks, but for one, that have been free since an earlier call long enough ago. */
    void releaseIdle(@Nullable Block spared) {
        release(spared, IDLE_NANOS);
    }

    @SuppressWarnings("ReferenceEquality")
    void release(@Nullable Block spared, long idleNanos) {
        for (Block block = free; block != null; block = block.next) {
            if (block != spared && block.allocated > 0 && block.offset >= lastingEnd) {
                long now = System.nanoTime();
                block.freeSince = block.freeSince == 0 ? now : block.freeSince;
                if (now - block.freeSince >= idleNanos) {
                    ring.file.deallocate(block.offset, block.allocated);
                    allocated -= block.allocated;
                    block.allocated = 0;
                    block.buffer = null;
                }
            }
        }
    }

    private Block add(long capacity) {
        Block block = new Block(end, capacity, ring.cover(end + capacity));
        end += capacity;
        giveBack(block);
        return block;
    }

    /** Reserves the memory, so that a full file system is an error now and not a SIGBUS later. */
    private Block provide(Block block, long pages) {
        if (ring.isCut()) {
            // Reserving would make the file long again, and hide the cut.
            throw ShmFile.failure("use", ring.file.name(), "it was cut short");
        }
        try {
            ring.file.allocate(block.offset, pages);
        } catch (EcalException _) {
            release(block, 0);
            ring.file.allocate(block.offset, pages);
        }
        allocated += pages - block.allocated;
        block.allocated = pages;
        return block;
    }

    @SuppressWarnings("ReferenceEquality")
    private void unlink(Block taken) {
        if (free == taken) {
            free = taken.next;
        } else {
            Block before = Objects.requireNonNull(free);
            while (before.next != taken) {
                before = Objects.requireNonNull(before.next);
            }
            before.next = taken.next;
        }
        taken.next = null;
    }
}
