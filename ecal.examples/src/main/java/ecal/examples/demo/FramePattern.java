package ecal.examples.demo;

/**
 * The content of the frames. It follows from a frame's number alone, so the subscriber can check any word. Frame n
 * differs from the one before in region n, counted round the frame.
 */
final class FramePattern {
    static final int REGION_WORDS = 4096 / Long.BYTES;
    /** The last one is a little shorter. */
    static final int REGIONS = Math.ceilDiv(FrameStruct.WORDS_LENGTH, REGION_WORDS);

    private FramePattern() {}

    /** The first word that this frame changes. */
    static int regionStart(long number) {
        return Math.floorMod(number, REGIONS) * REGION_WORDS;
    }

    static void writeRegion(FrameWriter frame, long number) {
        for (int i = regionStart(number), end = regionEnd(number); i < end; i++) {
            frame.words(i, word(number, i));
        }
    }

    /** Whether the regions that this frame and those just before it changed, {@code regions} in all, are right. */
    static boolean isRight(FrameView frame, int regions) {
        long number = frame.number();
        long difference = 0;
        for (long change = number - regions + 1; change <= number; change++) {
            for (int i = regionStart(change), end = regionEnd(change); i < end; i++) {
                difference |= frame.words(i) ^ word(change, i);
            }
        }
        return difference == 0;
    }

    private static int regionEnd(long number) {
        return Math.min(regionStart(number) + REGION_WORDS, FrameStruct.WORDS_LENGTH);
    }

    /** An odd factor keeps the words of different frames and places distinct. */
    private static long word(long number, int index) {
        return (number * FrameStruct.WORDS_LENGTH + index) * 0x9e3779b97f4a7c15L;
    }
}
