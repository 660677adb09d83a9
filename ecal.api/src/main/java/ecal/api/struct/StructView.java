package ecal.api.struct;

import java.lang.foreign.MemorySegment;

/**
 * The base of generated views, which read a struct where it lies. A received view is valid as long as its sample, and
 * throws from then on. Not thread-safe. Only generated code may extend it.
 */
public abstract class StructView {
    private static final Lease UNPLACED = new Lease();

    /** The ticket of a view that was wrapped around a buffer; that of a received message is higher. */
    private static final long ENDLESS = 0;

    Lease lease = UNPLACED;
    private long ticket;
    private MemorySegment memory = MemorySegment.NULL;
    private long base;

    /** Creates a view that is not placed yet. */
    protected StructView() {}

    /**
     * {@return a new view, placed on a buffer for as long as that is valid}
     *
     * @param <V> its class
     * @param view the view
     * @param buffer holds one message
     */
    protected static <V extends StructView> V placeOn(V view, MemorySegment buffer) {
        view.place(new Lease(), buffer, 0);
        return view;
    }

    /**
     * {@return a new view of a nested struct, which is valid as long as this one}
     *
     * @param <V> its class
     * @param part the view
     * @param holder the memory with the struct
     * @param offset where it starts
     */
    protected final <V extends StructView> V placePart(V part, MemorySegment holder, long offset) {
        part.place(lease, holder, offset);
        return part;
    }

    /**
     * {@return what holds the struct}
     *
     * @throws IllegalStateException if the message has gone
     */
    protected final MemorySegment checkedMemory() {
        if (ticket != ENDLESS) {
            lease.check(ticket);
        }
        return memory;
    }

    /**
     * {@return a variable field as a read-only segment, which is an earlier message's if that lay in the same place}
     *
     * @param field its name
     * @param holder the memory with its elements
     * @param start where they start
     * @param size their bytes
     */
    protected final MemorySegment sliceOf(String field, MemorySegment holder, long start, long size) {
        return lease.slicesOf(field).of(holder, start, size);
    }

    /**
     * {@return the fields as one line of text, with long ones cut short}
     *
     * @param schema the struct's layout
     */
    protected final String describe(StructSchema schema) {
        return StructText.of(schema.shape(), Storage.MESSAGE, this::completeMemory, structOffset());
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

    /** Memory that holds every field, which may take a copy. */
    final MemorySegment completeMemory() {
        Conversion pending = lease.pending;
        return pending == null || isNestedPart() ? checkedMemory() : pending.of(checkedMemory());
    }

    final void place(Lease shared, MemorySegment holder, long offset) {
        lease = shared;
        ticket = shared.ticket;
        memory = holder;
        base = offset;
        locateData(holder);
    }
}
