package ecal.mqtt;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A queue for each topic, with one bound for all. Beyond it, the oldest message of the fullest queue gives way, so that a
 * camera cannot displace a status. Thread-safe.
 */
final class Buffer<M> {
    /** What a message takes besides its payload. */
    private static final int OVERHEAD = 200;

    private final long limit;
    private final ToIntFunction<M> size;
    private final Notes notes;
    private final Set<Lane> filled = new HashSet<>();
    private long used;

    Buffer(long limit, ToIntFunction<M> size, Notes notes) {
        this.limit = limit;
        this.size = size;
        this.notes = notes;
    }

    /** The queue of one topic. */
    final class Lane {
        private final Deque<M> messages = new ArrayDeque<>();
        private final Counts counts;
        private final String overflow;
        private long bytes;

        /** {@code overflow} is the note for a message that gives way. */
        Lane(Counts counts, String overflow) {
            this.counts = counts;
            this.overflow = overflow;
        }

        /** One message is kept even if it is larger than the bound. */
        void add(M message) {
            synchronized (Buffer.this) {
                messages.add(message);
                filled.add(this);
                account(OVERHEAD + (long) size.applyAsInt(message));
                while (used > limit && (filled.size() > 1 || messages.size() > 1)) {
                    Lane fullest = Collections.max(filled, Comparator.comparingLong(lane -> lane.bytes));
                    fullest.poll();
                    fullest.counts.lost.incrementAndGet();
                    notes.problem(fullest.overflow);
                }
            }
        }

        @Nullable
        M poll() {
            synchronized (Buffer.this) {
                M oldest = messages.poll();
                if (oldest != null) {
                    account(-OVERHEAD - (long) size.applyAsInt(oldest));
                }
                if (messages.isEmpty()) {
                    filled.remove(this);
                }
                return oldest;
            }
        }

        boolean isEmpty() {
            synchronized (Buffer.this) {
                return messages.isEmpty();
            }
        }

        /** Counts all that waits as lost. */
        void abandon() {
            while (poll() != null) {
                counts.lost.incrementAndGet();
            }
        }

        private void account(long change) {
            bytes += change;
            used += change;
        }
    }
}
