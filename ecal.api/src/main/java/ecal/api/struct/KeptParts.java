package ecal.api.struct;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The writers of elements that have arrays of their own. Each knows its arrays' lengths, so an element has only one. */
@SuppressWarnings({"ReferenceEquality", "MemorySegmentReferenceEquality"}) // NOWHERE is one object.
final class KeptParts {
    private final StructWriter owner;
    private final List<StructWriter> placed = new ArrayList<>();

    private @Nullable StructWriter[] writers = {};
    private @Nullable StructWriter scout;

    KeptParts(StructWriter owner) {
        this.owner = owner;
    }

    /** The caller places the writer. */
    @SuppressWarnings("unchecked") // A field has one class of writers.
    <W extends StructWriter> W at(int index, Function<StructWriter, W> create) {
        if (index >= writers.length) {
            writers = Arrays.copyOf(writers, Math.max(index + 1, 2 * writers.length));
        }
        StructWriter writer = writers[index];
        if (writer == null) {
            writer = create.apply(owner);
            writers[index] = writer;
        }
        if (writer.memory == StructWriter.NOWHERE) {
            placed.add(writer);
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
        for (int i = 0; i < placed.size(); i++) {
            placed.get(i).flush();
        }
    }

    void retire() {
        if (scout != null) {
            scout.retire();
        }
        while (!placed.isEmpty()) {
            placed.removeLast().retire();
        }
    }
}
