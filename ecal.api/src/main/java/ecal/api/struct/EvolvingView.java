package ecal.api.struct;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * The base of the generated views of structs that are extensible, or contain one that is. Only generated code may
 * extend it.
 *
 * <p>A message whose outermost struct alone has more or fewer fields is read in place. One in which a nested struct
 * differs is converted first.
 */
public abstract class EvolvingView extends StructView {
    private final Shape shape;
    private Match match;
    /** Set while the message is read in place in another version's layout. */
    private @Nullable Conversion pending;
    /** How many fields the memory has. */
    private int held = Integer.MAX_VALUE;
    /** Stands in for the others. */
    private MemorySegment zeros = MemorySegment.NULL;

    /**
     * Creates a view that is not placed yet.
     *
     * @param schema the struct's layout
     */
    protected EvolvingView(StructSchema schema) {
        shape = schema.shape();
        match = schema.identity();
    }

    /** Prepares for one publisher's messages, and returns whether they can be read in place. */
    final boolean follow(Conversion conversion) {
        match = conversion.match;
        if (match.inPlace) {
            pending = conversion;
            held = match.common();
        }
        if (held < shape.fieldCount()) {
            zeros = Arena.ofAuto().allocate(shape.size(), Long.BYTES);
        }
        return match.inPlace;
    }

    /** {@return the fields as one line of text, with long ones cut short} */
    @Override
    public String toString() {
        return StructText.of(shape, Storage.MESSAGE, this::wholeMemory, structOffset());
    }

    /**
     * {@return whether the publisher's version has a field}
     *
     * @param field its position
     */
    protected final boolean isFieldPresent(int field) {
        return field < match.common();
    }

    /**
     * {@return the memory from which a field is read}
     *
     * @param field its position
     */
    protected final MemorySegment memoryOfField(int field) {
        return field < held ? memory : zeros;
    }

    /** {@return memory that holds every field, which may take a copy} */
    protected final MemorySegment wholeMemory() {
        return pending == null ? memory : pending.of(memory);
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
