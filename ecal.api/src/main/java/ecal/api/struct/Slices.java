package ecal.api.struct;

import java.lang.foreign.MemorySegment;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The latest segments of one variable field. Messages pass through the same few buffers, so a steady length allocates
 * nothing. For generated code. Not thread-safe.
 */
public final class Slices {
    private static final int REMEMBERED = 8;

    private final boolean readOnly;
    /** Weak, as a segment keeps the memory of its whole buffer from being freed. */
    private final List<WeakReference<MemorySegment>> latest = new ArrayList<>();

    private int next;

    /** Creates the source of a view's read-only segments. */
    public Slices() {
        this(true);
    }

    Slices(boolean readOnly) {
        this.readOnly = readOnly;
    }

    /**
     * {@return a part of the memory}
     *
     * @param memory holds the message
     * @param start where the part starts
     * @param size its bytes
     */
    @SuppressWarnings("ForEachIterable") // An iterator would be allocated.
    public MemorySegment of(MemorySegment memory, long start, long size) {
        Objects.checkFromIndexSize(start, size, memory.byteSize());
        for (int i = 0; i < latest.size() && memory.isNative(); i++) {
            MemorySegment known = latest.get(i).get();
            if (known != null
                    && known.address() == memory.address() + start
                    && known.byteSize() == size
                    && known.scope().equals(memory.scope())) {
                return known;
            }
        }
        MemorySegment slice = readOnly ? memory.asSlice(start, size).asReadOnly() : memory.asSlice(start, size);
        if (memory.isNative()) {
            remember(slice);
        }
        return slice;
    }

    private void remember(MemorySegment slice) {
        if (latest.size() < REMEMBERED) {
            latest.add(new WeakReference<>(slice));
        } else {
            latest.set(next, new WeakReference<>(slice));
            next = (next + 1) % REMEMBERED;
        }
    }
}
