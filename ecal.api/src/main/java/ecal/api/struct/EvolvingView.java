package ecal.api.struct;

import java.lang.foreign.MemorySegment;

/**
 * The base of the generated views of structs that are extensible, or contain one that is. Only generated code may
 * extend it.
 */
public abstract class EvolvingView extends StructView {
    Match match;

    /**
     * Creates a view that is not placed yet.
     *
     * @param schema the struct's layout
     */
    protected EvolvingView(StructSchema schema) {

        match = schema.identity();
    }

    /**
     * {@return whether the publisher's version has a field}
     *
     * @param field its position
     */
    protected final boolean isFieldPresent(int field) {
        MemorySegment _ = checkedMemory();
        return field < match.common();
    }

    /**
     * {@return the memory from which a field is read}
     *
     * @param field its position
     */
    protected final MemorySegment memoryOfField(int field) {
        MemorySegment memory = checkedMemory();
        return isNestedPart() || field < lease.held ? memory : lease.zeros;
    }

    /** {@return memory that holds every field, which may take a copy} */
    protected final MemorySegment wholeMemory() {
        return completeMemory();
    }

    /**
     * Tells the view of a nested struct which fields the publisher's version has.
     *
     * @param <V> its class
     * @param part the view
     * @param field the position of the field that holds it
     * @return the view
     */
    protected final <V extends EvolvingView> V matchPart(V part, int field) {
        EvolvingView nested = part;
        nested.match = match.nested(field);
        return part;
    }
}
