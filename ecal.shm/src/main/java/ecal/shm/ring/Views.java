package ecal.shm.ring;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The payloads of a ring as segments. Blocks are used again and again, so a steady size allocates nothing. */
final class Views {
    private static final int MOST_BLOCKS = 2048;

    /** The views of each block, in the order of its messages. */
    private @Nullable MemorySegment[][] blocks = new MemorySegment[16][];

    private long[] offsets = new long[16];
    private @Nullable MemorySegment[] current = {};
    private int slot;

    void enter(long offset) {
        slot = slotOf(offset);

        current = Objects.requireNonNullElseGet(blocks[slot], () -> new MemorySegment[1]);
    }

    /** The view of the block's message at a position. */
    MemorySegment of(MemorySegment memory, int position, long start, long size) {
        MemorySegment view = position < current.length ? current[position] : null;
        return view != null && view.byteSize() == size && view.address() == memory.address() + start
                ? view
                : slice(memory, position, start, size);
    }

    private MemorySegment slice(MemorySegment memory, int position, long start, long size) {
        if (position >= current.length) {
            current = Arrays.copyOf(current, 2 * position);
        }
        blocks[slot] = current;
        MemorySegment view = memory.asSlice(start, size);
        current[position] = view;
        return view;
    }

    /** Open addressing, in a table that doubles until it is large and then starts afresh. */
    private int slotOf(long offset) {
        int mask = offsets.length - 1;
        int start = (int) ((offset * 0x9E3779B97F4A7C15L) >>> 40);
        for (int probe = 0; probe < 8; probe++) {
            int candidate = (start + probe) & mask;
            if (offsets[candidate] == offset || offsets[candidate] == 0) {
                offsets[candidate] = offset;
                return candidate;
            }
        }
        int size = Math.min(2 * offsets.length, 2 * MOST_BLOCKS);
        blocks = new MemorySegment[size][];
        offsets = new long[size];
        return slotOf(offset);
    }
}
