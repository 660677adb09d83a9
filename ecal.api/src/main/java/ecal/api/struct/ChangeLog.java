package ecal.api.struct;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * The byte ranges that have changed in a writer's memory, as a ring of the latest ones. A revision is the number of
 * ranges so far.
 *
 * <p>Only large arrays and variable fields report their changes. Everything else is compared with a copy when a message
 * is written, which leaves those setters as cheap as a plain store. No range may cover the slot of a variable field,
 * which differs between {@link OwnMemory} and a message.
 */
final class ChangeLog {
    private static final int LARGE_BYTES = 256;
    /** About where copying range by range stops being faster than copying everything. */
    private static final int BYTES_PER_RANGE = 512;

    private static final int MIN_RANGES = 256;
    private static final int MAX_RANGES = 16_384;
    private static final int RANGES_WITH_DATA = 4096;

    private final MemorySegment memory;
    private final Compared[] compared;
    private final long[] starts;
    private final long[] ends;
    private long count;
    private long sealed;

    /** A stretch of small fields, and its content at the last revision. */
    private record Compared(long start, MemorySegment copy) {}

    ChangeLog(Shape shape, MemorySegment memory) {
        this.memory = memory;
        List<long[]> stretches = new ArrayList<>();
        collectSmallFields(shape, 0, stretches);
        compared = stretches.stream()
                .map(range -> new Compared(range[0], Arena.ofAuto().allocate(range[1] - range[0])))
                .toArray(Compared[]::new);
        int ranges = shape.hasData() ? RANGES_WITH_DATA : capacityFor(shape.size());
        starts = new long[ranges];
        ends = new long[ranges];
    }

    /** How many ranges are worth keeping for so many bytes: a power of two. */
    static int capacityFor(long bytes) {
        return Integer.highestOneBit(Math.clamp(bytes / BYTES_PER_RANGE, MIN_RANGES, MAX_RANGES));
    }

    static boolean isLarge(long fieldSize) {
        return fieldSize > LARGE_BYTES;
    }

    void add(long start, long size) {
        long end = start + size;
        int last = slot(count - 1);
        if (count > sealed && start <= ends[last] && end >= starts[last]) {
            starts[last] = Math.min(start, starts[last]);
            ends[last] = Math.max(end, ends[last]);
        } else {
            starts[slot(count)] = start;
            ends[slot(count++)] = end;
        }
    }

    /** Puts every earlier revision out of reach, because the fields have moved. */
    void forget() {
        count += starts.length + 1;
        sealed = count;
    }

    /** Completes the present revision and returns it. */
    long seal() {
        for (Compared stretch : compared) {
            compare(stretch.start(), stretch.copy());
        }
        sealed = count;
        return count;
    }

    /** Copies what has changed since a revision; returns false if a full copy is needed, or cheaper. */
    boolean replay(long revision, OwnMemory source, MemorySegment buffer) {
        if (revision < 0 || revision > count || count - revision > starts.length) {
            return false;
        }
        long bytes = 0;
        for (long i = revision; i < count; i++) {
            bytes += ends[slot(i)] - starts[slot(i)];
        }
        if (bytes > buffer.byteSize()) {
            return false;
        }
        for (long i = revision; i < count; i++) {
            source.copy(starts[slot(i)], ends[slot(i)] - starts[slot(i)], buffer);
        }
        return true;
    }

    private void compare(long start, MemorySegment copy) {
        long size = copy.byteSize();
        for (long at = 0; at < size; at++) {
            long same = MemorySegment.mismatch(memory, start + at, start + size, copy, at, size);
            if (same < 0) {
                return;
            }
            at += same;
            copy.set(StructFields.BYTE, at, memory.get(StructFields.BYTE, start + at));
            add(start + at, 1);
        }
    }

    private int slot(long index) {
        return (int) index & (starts.length - 1);
    }

    private static void collectSmallFields(Shape shape, long base, List<long[]> stretches) {
        for (Shape.Field field : shape.fields()) {
            long start = base + field.offset();
            if (field.length() == 0 && field.type() instanceof Shape nested) {
                collectSmallFields(nested, start, stretches);
            } else if (!isLarge(field.size())) {
                if (stretches.isEmpty() || isLarge(start - stretches.getLast()[1])) {
                    stretches.add(new long[] {start, start});
                }
                stretches.getLast()[1] = start + field.size();
            }
        }
    }
}
