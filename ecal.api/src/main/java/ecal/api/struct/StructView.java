package ecal.api.struct;

import java.lang.foreign.MemorySegment;

/**
 * The base of generated views, which read a struct where it lies. A received view is reused for the next message, and
 * valid as long as its sample. Not thread-safe. Only generated code may extend it.
 */
public abstract class StructView {
    /** Holds the struct. */
    protected MemorySegment memory = MemorySegment.NULL;
    /** Where in the memory the struct starts. */
    protected long base;

    /** Creates a view that is not placed yet. */
    protected StructView() {}

    /**
     * Moves a view.
     *
     * @param <V> its class
     * @param view the view to move
     * @param memory holds the struct
     * @param base where it starts
     * @return the view
     */
    // Equal segments can differ in size and lifetime, so only the same object will do.
    @SuppressWarnings({"ReferenceEquality", "MemorySegmentReferenceEquality"})
    protected static <V extends StructView> V placePart(V view, MemorySegment memory, long base) {
        // Storing a reference runs the collector's barrier, which costs more than reading a field of the struct.
        if (view.memory != memory) {
            view.memory = memory;
        }
        view.base = base;
        return view;
    }

    final void copyTo(MemorySegment buffer, long size) {
        MemorySegment.copy(memory, base, buffer, 0, size);
    }
}
