package ecal.bench.worker;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/**
 * The payload of every system, in 64-bit words of native order. Byte {@code i} of the body is {@code i % 251}.
 *
 * <pre>
 * | sequence | send time | 1 in a run's last message | body ... | sequence again |
 * </pre>
 */
final class Message {
    static final long GREETING = -1;
    static final ValueLayout.OfLong WORD = ValueLayout.JAVA_LONG_UNALIGNED;
    static final long TIME = 8;
    static final long LAST = 16;
    private static final long BODY = 24;

    private final MemorySegment bytes;
    private final long tail;

    Message(int size) {
        bytes = Arena.global().allocate(size, 64);
        tail = (long) size - Long.BYTES;
        for (int i = 0; i < size; i++) {
            bytes.set(ValueLayout.JAVA_BYTE, i, (byte) (i % 251));
        }
    }

    MemorySegment bytes() {
        return bytes;
    }

    /** Returns the sender's own copy of a message. */
    MemorySegment stamp(long sequence, long time, long last) {
        stampAllButSequence(bytes, sequence, time, last);
        bytes.set(WORD, 0, sequence);
        return bytes;
    }

    void stampAllButSequence(MemorySegment target, long sequence, long time, long last) {
        target.set(WORD, TIME, time);
        target.set(WORD, LAST, last);
        target.set(WORD, tail, sequence);
    }

    /** Checks the size and both ends, and the whole body if the sequence number is a power of two. Returns that number. */
    long check(MemorySegment memory, long offset, long size) {
        long sequence = memory.get(WORD, offset);
        boolean intact = size == bytes.byteSize() && memory.get(WORD, offset + tail) == sequence;
        if (!intact || (Long.bitCount(sequence) == 1 && !hasBody(memory, offset))) {
            throw new IllegalStateException("message " + sequence + " is damaged");
        }
        return sequence;
    }

    private boolean hasBody(MemorySegment memory, long offset) {
        return MemorySegment.mismatch(memory, offset + BODY, offset + tail, bytes, BODY, tail) < 0;
    }
}
