package ecal.shm.posix;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * Tells the two layouts of {@code pthread_cond_t} apart. glibc 2.41 has moved its fields and kept its size, so a signal
 * from one side of that release wakes nobody on the other. The sign is the word whose lowest bits say that the condition
 * is shared and on {@code CLOCK_MONOTONIC}; above them it counts the waiters.
 */
public final class ConditionLayout {
    private static final long ATTRIBUTES_BEFORE_2_41 = 36;
    private static final long ATTRIBUTES_SINCE_2_41 = 28;
    private static final long UNUSED_SINCE_2_41 = 40;
    private static final int SHARED_AND_MONOTONIC = 3;

    private static final MemorySegment PRISTINE = newCondition();
    /** The one word that a new condition has set. */
    private static final long ATTRIBUTES =
            PRISTINE.mismatch(MemorySegment.ofArray(new byte[Platform.CONDITION_SIZE])) & -Integer.BYTES;

    private ConditionLayout() {}

    /** Whether the other kind of glibc has made it. A damaged one counts as ours. */
    public static boolean isForeign(MemorySegment condition) {
        if (hasAttributesAt(condition, ATTRIBUTES_SINCE_2_41) && condition.get(JAVA_LONG, UNUSED_SINCE_2_41) == 0) {
            return ATTRIBUTES == ATTRIBUTES_BEFORE_2_41;
        }
        return hasAttributesAt(condition, ATTRIBUTES_BEFORE_2_41) && ATTRIBUTES == ATTRIBUTES_SINCE_2_41;
    }

    /** Makes zeros into a new condition for the other kind of glibc. */
    public static void initializeForeign(MemorySegment zeros) {
        zeros.set(
                JAVA_INT,
                ATTRIBUTES == ATTRIBUTES_SINCE_2_41 ? ATTRIBUTES_BEFORE_2_41 : ATTRIBUTES_SINCE_2_41,
                SHARED_AND_MONOTONIC);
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
