package ecal.tools.recording;

import ecal.record.Message;
import ecal.tools.payload.Difference;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Compares the nth message that recording A has on a topic with the nth of B, up to the first difference. */
final class TopicDiff {
    static final int A = 0;
    static final int B = 1;

    /** What a waiting message takes besides its payload. */
    private static final int OVERHEAD = 200;

    private final BiFunction<Message<?>, Message<?>, @Nullable Difference> comparison;
    private final long[] counts = new long[2];
    private final boolean[] ended = new boolean[2];

    /** The messages of the side that is ahead. */
    private Queue<Message<?>> waiting = new ArrayDeque<>();

    private long waitingBytes;
    private long equal;
    private @Nullable Difference difference;

    TopicDiff(BiFunction<Message<?>, Message<?>, @Nullable Difference> comparison) {
        this.comparison = comparison;
    }

    void add(int side, Message<?> message) {
        boolean hasPartner = counts[side]++ < counts[1 - side];
        if (difference != null) {
            return;
        }
        if (hasPartner) {
            Message<?> partner = waiting.remove();
            waitingBytes -= partner.payload().byteSize() + OVERHEAD;
            difference = side == A ? comparison.apply(message, partner) : comparison.apply(partner, message);
            equal += difference == null ? 1 : 0;
        } else if (!ended[1 - side]) {
            waiting.add(message);
            waitingBytes += message.payload().byteSize() + OVERHEAD;
        }
        if (difference != null || waitingBytes == 0) {
            // An empty queue would keep the size that it once had.
            waiting = new ArrayDeque<>(1);
            waitingBytes = 0;
        }
    }

    /** Says that a side has no more, so that the other side's messages need not wait. */
    void end(int side) {
        ended[side] = true;
    }

    long waitingBytes(int side) {
        return counts[side] > counts[1 - side] ? waitingBytes : 0;
    }

    long count(int side) {
        return counts[side];
    }

    /** How many messages were equal before the first that was not. */
    long equal() {
        return equal;
    }

    /** Null if all were equal. To be asked at the end. */
    @Nullable
    Difference difference() {
        if (difference != null || counts[A] == counts[B]) {
            return difference;
        }
        return Difference.in(
                "presence", counts[A] > equal ? "a message" : null, counts[B] > equal ? "a message" : null);
    }
}
