package ecal.api.struct;

import java.lang.foreign.MemorySegment;

/**
 * The base of generated views, which read a struct where it lies. A received view is reused for the next message, and
 * valid as long as its sample. Not thread-safe. Only generated code may extend it.
 */
public abstract class StructView {
    /** Holds the struct. */
    protected MemorySegment memory = MemorySegment.NULL;

    private long base;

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
        StructView placed = view;
        // Storing a reference runs the collector's barrier, which costs more than reading a field of the struct.
        if (placed.memory != memory) {
            placed.memory = memory;
        }
        placed.base = base;
        placed.locateData(memory);
        return view;
    }

    /**
     * Reads where the variable arrays are, since the compiler lifts fields out of a loop but no read of the memory.
     *
     * @param placed the memory that the view now reads
     */
    protected void locateData(MemorySegment placed) {}

    /**
     * {@return whether this stands for a nested struct} The compiler knows the answer from the class, and so gives an
     * outermost struct the constant offsets of hand-written code.
     */
    protected boolean isNestedPart() {
        return false;
    }

    /** {@return where in the memory the struct starts} */
    protected final long structOffset() {
        return isNestedPart() ? base : 0;
    }
}
