package ecal.api.struct;

import java.lang.foreign.MemorySegment;
import java.lang.ref.WeakReference;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The segments that were made for one array. Messages pass through the same buffers again and again, so a steady length
 * allocates nothing.  Not thread-safe.
 */
final class Slices {
    /** Room for the positions of a full ring at its default depth, at half load. */
    private static final int MOST_SLOTS = 16_384;

    private static final int FIRST_SLOTS = 16;

    private final boolean readOnly;
    /** Open addressing. A table that is half full starts afresh, and larger if it may. */
    private long[] addresses = {};
    /** Weak, as a segment keeps the memory of its whole buffer from being freed. */
    private @Nullable WeakReference<?>[] known = {};

    private int used;
    private long lastSize = -1;

    Slices(boolean readOnly) {
        this.readOnly = readOnly;
    }

    MemorySegment of(MemorySegment memory, long start, long size) {
        Objects.checkFromIndexSize(start, size, memory.byteSize());
        if (size != lastSize || !memory.isNative()) {
            lastSize = size;
            return slice(memory, start, size);
        }
        int slot = slotOf(memory.address() + start);
        WeakReference<?> reference = known[slot];
        if (reference != null
                && reference.get() instanceof MemorySegment earlier
                && earlier.byteSize() == size
                && earlier.scope().equals(memory.scope())) {
            return earlier;
        }
        MemorySegment slice = slice(memory, start, size);
        used += reference == null ? 1 : 0;
        addresses[slot] = slice.address();
        known[slot] = new WeakReference<>(slice);
        return slice;
    }

    private MemorySegment slice(MemorySegment memory, long start, long size) {
        MemorySegment slice = memory.asSlice(start, size);
        return readOnly && !slice.isReadOnly() ? slice.asReadOnly() : slice;
    }

    private int slotOf(long address) {
        if (2 * used >= addresses.length) {
            int slots = Math.clamp(4L * addresses.length, FIRST_SLOTS, MOST_SLOTS);
            addresses = new long[slots];
            known = new WeakReference<?>[slots];
            used = 0;
        }
        int mask = addresses.length - 1;
        int slot = (int) ((address * 0x9E3779B97F4A7C15L) >>> 40) & mask;
        while (known[slot] != null && addresses[slot] != address) {
            slot = (slot + 1) & mask;
        }
        return slot;
    }
}
