package ecal.record.model;

import java.util.Arrays;
import java.util.function.LongUnaryOperator;

/** Sorts by time without an object for each message. */
public final class Order {
    private Order() {}

    /** The indices of the first times, in ascending order of those. Equal times keep their order. */
    public static int[] of(long[] times, int count) {
        long[] sorted = Arrays.copyOf(times, count);
        Arrays.sort(sorted);
        int[] order = new int[count];
        int[] ties = new int[count];
        boolean inOrder = Arrays.equals(sorted, 0, count, times, 0, count);
        for (int i = 0; i < count; i++) {
            int first = inOrder ? i : (int) firstAtOrAfter(times[i], count, index -> sorted[(int) index]);
            order[first + ties[first]++] = i;
        }
        return order;
    }

    /** The index of the first of some ascending times that is no earlier than the wanted one, or else their count. */
    public static long firstAtOrAfter(long wanted, long count, LongUnaryOperator timeAt) {
        long low = 0;
        long high = count;
        while (low < high) {
            long middle = (low + high) >>> 1;
            if (timeAt.applyAsLong(middle) < wanted) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
