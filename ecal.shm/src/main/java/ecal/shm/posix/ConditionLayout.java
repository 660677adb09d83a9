package ecal.shm.posix;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * Tells the two layouts of {@code pthread_cond_t} apart. glibc has moved its fields and kept its size, so a signal from one
 * layout wakes nobody in the other.
 *
 * <pre>
 *         waits u64   start of G1 u64   sizes of the groups   first size of G1   attributes   unused
 * older       0        8, times 2             24, 28           32, times 4           36
 * newer       0        8                      16, 20           24, times 4           28         40, 44
 * </pre>
 *
 * The lowest bits of the attributes say that the condition is shared and on {@code CLOCK_MONOTONIC}; above them they count the
 * waiters. A counter in the other layout's place can have the same bits.
 */
public final class ConditionLayout {
    private static final long OLDER_ATTRIBUTES = 36;
    private static final long NEWER_ATTRIBUTES = 28;
    private static final long NEWER_UNUSED = 40;
    private static final int SHARED_AND_MONOTONIC = 3;

    private static final MemorySegment PRISTINE = newCondition();
    /** The one word that a new condition has set. */
    private static final long ATTRIBUTES =
            PRISTINE.mismatch(MemorySegment.ofArray(new byte[Platform.CONDITION_SIZE])) & -Integer.BYTES;

    private ConditionLayout() {}

    /** Whether the other kind of glibc has made it. A damaged one counts as ours. */
    public static boolean isForeign(MemorySegment condition) {
        MemorySegment copy = MemorySegment.ofArray(condition.toArray(JAVA_LONG));
        boolean older = hasAttributesAt(copy, OLDER_ATTRIBUTES);
        boolean newer = hasAttributesAt(copy, NEWER_ATTRIBUTES) && copy.get(JAVA_LONG, NEWER_UNUSED) == 0;
        if (older && newer) {
            older = addsUp(copy, copy.get(JAVA_LONG, Long.BYTES) >>> 1, OLDER_ATTRIBUTES);
            newer = addsUp(copy, copy.get(JAVA_LONG, Long.BYTES), NEWER_ATTRIBUTES);
        }
        return older != newer && ATTRIBUTES == (older ? NEWER_ATTRIBUTES : OLDER_ATTRIBUTES);
    }

    /** However threads have waited, those in the second group are the waits since it began less those that gave up, and no more than all waiters. */
    private static boolean addsUp(MemorySegment condition, long startOfFirstGroup, long attributes) {
        long waits = condition.get(JAVA_LONG, 0);
        long sizes = attributes - 3L * Integer.BYTES;
        long start = startOfFirstGroup + (condition.get(JAVA_INT, attributes - Integer.BYTES) >>> 2);
        long waiting = (waits >>> 1) - start + condition.get(JAVA_INT, sizes + (waits & 1) * Integer.BYTES);
        return waiting >= 0 && waiting <= condition.get(JAVA_INT, attributes) >> 3;
    }

    /** Makes zeros into a new condition for the other kind of glibc. */
    public static void initializeForeign(MemorySegment zeros) {
        zeros.set(JAVA_INT, ATTRIBUTES == NEWER_ATTRIBUTES ? OLDER_ATTRIBUTES : NEWER_ATTRIBUTES, SHARED_AND_MONOTONIC);
    }

    /** Whether nobody has waited on it since it was made. */
    public static boolean isPristine(MemorySegment condition) {
        return condition.mismatch(PRISTINE) < 0;
    }

    /** How many threads wait on a condition of ours, or have died waiting. */
    public static int waiters(MemorySegment condition) {
        return ATTRIBUTES < 0 ? 0 : condition.get(JAVA_INT, ATTRIBUTES) >>> 3;
    }

    private static boolean hasAttributesAt(MemorySegment condition, long offset) {
        return (condition.get(JAVA_INT, offset) & SHARED_AND_MONOTONIC) == SHARED_AND_MONOTONIC;
    }

    private static MemorySegment newCondition() {
        MemorySegment condition = Arena.ofAuto().allocate(Platform.CONDITION_SIZE, Long.BYTES);
        Pthread.initializeCondition(condition);
        return condition;
    }
}
