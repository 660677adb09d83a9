package ecal.api.struct;

import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What all views of one publisher's messages share, so that each of them is small. Not thread-safe. */
final class Lease {
    /** A view is valid while this is the number that it was made with. */
    long ticket;

    /** How many fields of the outermost struct the memory has. */
    int held = Integer.MAX_VALUE;

    /** Stands in for the others. */
    MemorySegment zeros = MemorySegment.NULL;

    /** Set if messages are read in place in another version's layout. */
    @Nullable
    Conversion pending;

    private @Nullable Map<String, Slices> slices;

    void check(long expected) {
        if (ticket != expected) {
            throw new IllegalStateException(
                    "This value reads a message that has gone; to keep one beyond its callback, keep sample.copy() or a view's toRecord()");
        }
    }

    Slices slicesOf(String field) {
        if (slices == null) {
            slices = new HashMap<>();
        }
        return slices.computeIfAbsent(field, _ -> new Slices(true));
    }
}
