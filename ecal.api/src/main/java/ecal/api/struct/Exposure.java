package ecal.api.struct;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * What a tracking writer has handed out as segments. The program can write there at any time and unnoticed, and a segment
 * cannot be taken back, so each send copies all of it.
 */
final class Exposure {
    /** Beyond so many separate ranges, each send writes everything. */
    private static final int MOST_RANGES = 32;

    private final long[] starts = new long[MOST_RANGES];
    private final long[] ends = new long[MOST_RANGES];
    private final List<Outgrown> outgrown = new ArrayList<>();
    private int count;
    private boolean overflowed;

    /** Memory that an array has left, what it should hold, and where the array is now. */
    private record Outgrown(
            String field, MemorySegment memory, MemorySegment copy, Supplier<MemorySegment> successor) {}

    /** Takes a range of the {@link ChangeLog}'s addresses. */
    void add(long start, long size) {
        for (int i = 0; i < count; i++) {
            if (start <= ends[i] && start + size >= starts[i]) {
                starts[i] = Math.min(starts[i], start);
                ends[i] = Math.max(ends[i], start + size);
                return;
            }
        }
        overflowed = count == MOST_RANGES;
        if (!overflowed) {
            starts[count] = start;
            ends[count++] = start + size;
        }
    }

    /** Returns false if the message has to be written in full. */
    boolean copy(OwnMemory source, MemorySegment message) {
        for (int i = 0; i < count && !overflowed; i++) {
            source.copy(starts[i], ends[i] - starts[i], message);
        }
        return !overflowed;
    }

    void watch(String field, MemorySegment left, Supplier<MemorySegment> successor) {
        outgrown.add(new Outgrown(
                field, left, Arena.ofAuto().allocate(left.byteSize()).copyFrom(left), successor));
    }

    /** Throws if the program has written where no message is made from, since this last did. */
    void checkOutgrown() {
        for (int i = 0; i < outgrown.size(); i++) {
            Outgrown old = outgrown.get(i);
            boolean written = old.memory().mismatch(old.copy()) >= 0;
            // It follows the array, or a write of its former bytes would go unseen.
            MemorySegment.copy(
                    old.successor().get(), 0, old.memory(), 0, old.memory().byteSize());
            old.copy().copyFrom(old.memory());
            if (written) {
                throw new IllegalStateException(old.field() + " has outgrown a segment that was written since;"
                        + " after a change of its length, call the edit method again");
            }
        }
    }
}
