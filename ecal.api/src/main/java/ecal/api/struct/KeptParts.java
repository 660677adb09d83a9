package ecal.api.struct;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The writers of elements that have arrays of their own. Each knows its arrays' lengths, so an element has only one. */
final class KeptParts {
    private final StructWriter owner;
    private final boolean isArray;
    private final Map<Integer, StructWriter> writers = new TreeMap<>();
    private @Nullable StructWriter scout;

    KeptParts(StructWriter owner, boolean isArray) {
        this.isArray = isArray;
        this.owner = owner;
    }

    /** The caller places the writer. */
    @SuppressWarnings("unchecked") // A field has one class of writers.
    <W extends StructWriter> W at(int index, Function<StructWriter, W> create) {
        StructWriter writer = writers.get(index);
        if (writer == null) {
            writer = create.apply(owner);
            writers.put(index, writer);
        }
        return (W) writer;
    }

    @SuppressWarnings("unchecked") // As above.
    <W extends StructWriter> W scout(Function<StructWriter, W> create) {
        if (scout == null) {
            scout = create.apply(owner);
        }
        scout.retire();
        return (W) scout;
    }

    void flush() {
        writers.forEach((_, writer) -> writer.flush());
    }

    void retire() {
        if (scout != null) {
            scout.retire();
        }
        writers.forEach((_, writer) -> writer.retire());
        // An index may now stand for another element, so its old writer must never work again.
        if (isArray) {
            writers.clear();
        }
    }
}
