package ecal.net.tcp;

import java.nio.ByteBuffer;

/** The last frames for one subscriber, which a broken connection may not have delivered. Not thread-safe. */
final class Replay {
    /** A reliable publisher waits once so much is unconfirmed. */
    static final int WINDOW = 16 << 20;

    private static final int KEPT_WHILE_EMPTY = 256 << 10;

    /** On the heap, where what it outgrows is freed when memory is needed. */
    private final ByteQueue frames = new ByteQueue(capacity -> ByteBuffer.allocate((int) capacity));

    /** The clock and the size of each frame, in a ring. */
    private long[] index = new long[16];

    private int first;
    private int end;
    private long lastClock;

    boolean isEmpty() {
        return frames.size() == 0;
    }

    int size() {
        return frames.size();
    }

    long lastClock() {
        return lastClock;
    }

    /** Older frames go beyond so many bytes. Without memory, all is forgotten, and a broken connection then costs messages. */
    void add(OutgoingFrame frame, long clock, long kept) {
        while (first != end && frames.size() - entry(first + 1) >= kept) {
            removeFirst();
        }
        try {
            frames.reserve(frame.size(), Math.min(kept + 2 * frame.size(), Integer.MAX_VALUE - Long.BYTES));
            if (end - first == index.length) {
                long[] larger = new long[2 * index.length];
                for (int i = first; i != end; i++) {
                    larger[i & (larger.length - 1)] = entry(i);
                }
                index = larger;
            }
        } catch (OutOfMemoryError _) {
            frames.discard();
            first = end;
            return;
        }
        frame.rewind();
        frame.moveRestTo(frames);
        index[end++ & (index.length - 1)] = clock;
        index[end++ & (index.length - 1)] = frame.size();
        lastClock = clock;
    }

    void forgetUpTo(long clock) {
        boolean wasEmpty = isEmpty();
        while (first != end && entry(first) <= clock) {
            removeFirst();
        }
        if (wasEmpty && frames.capacity() > KEPT_WHILE_EMPTY) {
            frames.discard();
        }
    }

    void copyTo(ByteQueue queue) {
        frames.copyTo(queue);
    }

    private void removeFirst() {
        frames.remove((int) entry(first + 1));
        first += 2;
    }

    private long entry(int position) {
        return index[position & (index.length - 1)];
    }
}
