package ecal.shm.ring;

import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;

/** How far a subscriber may fall behind, as a publisher's options have it. */
record Depth(PublisherOptions options, boolean reliable, int slots, long bytes, long nanos) {
    /** Whatever the options, a ring holds this many large messages, or else so many small ones. */
    static final int LEAST_LARGE = 3;

    static final int LEAST_SMALL = 128;

    /** A ring is so many blocks deep at least, so that revoking one costs a small part of it. */
    static final int LEAST_BLOCKS = 4;

    private static final long LEAST_LONGEST_BLOCK = 64 << 10;

    static Depth of(PublisherOptions options) {
        return new Depth(
                options,
                options.reliability() == Reliability.RELIABLE,
                options.ringSlots(),
                options.ringBytes(),
                options.ringTime().toNanos());
    }

    int messages(long size) {
        return Math.max(slots, size <= Layout.MAX_SMALL ? LEAST_SMALL : LEAST_LARGE);
    }

    /** Of those that several messages share. */
    long longestBlock() {
        long affordable = Math.max(Layout.PAGE, Long.highestOneBit(bytes / (2 * LEAST_BLOCKS)));
        return Math.min(Math.clamp(Layout.powerOfTwo(bytes / 128), LEAST_LONGEST_BLOCK, 1 << 30), affordable);
    }
}
