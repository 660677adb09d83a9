package ecal.examples.demo;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.MemorySegment;

/**
 * The content of the frames. It follows from a frame's number alone, so the subscriber can check any byte.
 *
 * <pre>
 *  0  frame number
 *  8  System.nanoTime() when the send began; Linux has one such clock for all processes
 * 16  purpose
 * 24  pattern, to the end
 * </pre>
 *
 * Frame n differs from the one before in the header and in region n, counted round the frame.
 */
final class Frame {
    static final long SIZE = 8 << 20;
    static final long REGION_SIZE = 4096;
    static final long REGIONS = SIZE / REGION_SIZE;
    static final long HEADER_SIZE = 24;

    private static final long NUMBER = 0;
    private static final long START = 8;
    private static final long PURPOSE = 16;

    /** What the two sides do with a frame, besides checking its changed region. */
    enum Purpose {
        /** Nothing: the JIT compiler is still at work. */
        WARM_UP(1),
        /** They time it. */
        TIMED(2),
        /** The subscriber checks every byte, which takes too long to be timed. */
        FULL_CHECK(3);

        private final long code;

        Purpose(long code) {
            this.code = code;
        }
    }

    private Frame() {}

    static void writeHeader(MemorySegment frame, long number, Purpose purpose, long startNanos) {
        frame.set(JAVA_LONG, NUMBER, number);
        frame.set(JAVA_LONG, START, startNanos);
        frame.set(JAVA_LONG, PURPOSE, purpose.code);
    }

    static long number(MemorySegment frame) {
        return frame.get(JAVA_LONG, NUMBER);
    }

    static long startNanos(MemorySegment frame) {
        return frame.get(JAVA_LONG, START);
    }

    static boolean isFor(MemorySegment frame, Purpose purpose) {
        return frame.get(JAVA_LONG, PURPOSE) == purpose.code;
    }

    /** Where the region starts that this frame changes. */
    static long regionOffset(long number) {
        return Math.floorMod(number, REGIONS) * REGION_SIZE;
    }

    static void writeRegion(MemorySegment frame, long number) {
        long start = regionOffset(number);
        for (long at = Math.max(start, HEADER_SIZE); at < start + REGION_SIZE; at += Long.BYTES) {
            frame.set(JAVA_LONG, at, word(number, at));
        }
    }

    /** Whether the regions that this frame and those just before it changed, {@code regions} in all, are right. */
    static boolean isRight(MemorySegment frame, long number, long regions) {
        long difference = 0;
        for (long change = number - regions + 1; change <= number; change++) {
            long start = regionOffset(change);
            for (long at = Math.max(start, HEADER_SIZE); at < start + REGION_SIZE; at += Long.BYTES) {
                difference |= frame.get(JAVA_LONG, at) ^ word(change, at);
            }
        }
        return difference == 0;
    }

    /** An odd factor keeps the words of different frames and places distinct. */
    private static long word(long number, long offset) {
        return (number * SIZE + offset) * 0x9e3779b97f4a7c15L;
    }
}
