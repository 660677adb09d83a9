package ecal.shm.ring;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The payloads of a ring as segments. Blocks are used again and again, so a steady size allocates nothing. */
final class Views {
    /** Beyond this, which only a long backlog reaches, all are forgotten. */
    private static final int MOST = 1 << 15;

    private static final int AHEAD = 31;

    /** The views of each block, in the order of its messages. */
    private @Nullable MemorySegment[][] blocks = new MemorySegment[16][];

    private long[] offsets = new long[16];
    private int slot;
    private int places;
    private long lastSize;

    /** Returns what is known of the block at an offset. */
    @Nullable
    MemorySegment[] enter(long offset) {
        if (places > MOST) {
            clear(16);
        }
        slot = slotOf(offset);
        if (blocks[slot] == null) {
            blocks[slot] = new MemorySegment[1];
            places++;
        }
        return blocks[slot];
    }

    /**
     * Makes the view of a message in the present block, and returns what is known of that now. While sizes repeat, the
     * next few get theirs too, which keeps this rare enough for the JIT to leave it out of the reader's code.
     */
    @Nullable
    MemorySegment[] add(MemorySegment memory, int position, long start, long size, long end) {
        int last = Math.min(position + (size == lastSize ? AHEAD : 0), MOST - 1);
        lastSize = size;
        long offset = start;
        for (int i = position; i <= last && offset + size <= end; i++) {
            if (i >= blocks[slot].length) {
                places += 2 * i - blocks[slot].length;
                blocks[slot] = Arrays.copyOf(blocks[slot], Math.min(2 * i, MOST));
            }
            blocks[slot][i] = memory.asSlice(offset, size);
            offset += Layout.SHORT_HEADER + Layout.wholeWords(size);
        }
        return blocks[slot];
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
        clear(Math.min(2 * offsets.length, 4096));
        return slotOf(offset);
    }

    private void clear(int size) {
        long[] fresh = new long[size];
        blocks = new MemorySegment[size][];
        offsets = fresh;
        places = 0;
    }
}
