package ecal.shm.ring;

/**
 * The file of a ring, in 64-bit words. Each word has one writer, or is only ever stored to, so no update is atomic.
 * Words that different processes write lie in different cache lines.
 *
 * <pre>
 *    0  the {@link Signature}
 *   16  the number of slots in the directory, a power of two
 *   64  attention: CALM, or CALLED once a subscriber has gone to sleep or left
 *   72  1 while the publisher does without fences; see {@link Attention}
 *  128  floor: the blocks below this number are revoked
 *  192  the number of the newest block
 *  256  64 seats of 128 bytes. The publisher writes:
 *         0  the pairing that may take the seat, or 0      8  its first block, once its messages start
 *        16  the id of the wake file that will be rung    24  the location of the first block that is kept for it
 *        32  the number of the last one                   40  the cursor at which to wake the publisher; a futex
 *       The subscriber writes:
 *        48  state: ATTACHED, LATEST_ONLY, LEFT                   56  its bit in the wake file
 *        64  cursor: its next sequence number     72  pin: the block that it reads, or reads next
 *        80  1 while it wants a wake-up            88  a block behind the pin that it still reads, or 0
 *        96  the location of its history, which the publisher sets; 0 once it has read that
 * 8448  the directory. Block n has slot n mod slots: its number, written last, and its location
 *  ...  blocks, each at a page boundary. Only those in use take memory
 *         0  the block's number     8  the location of the next block that is kept    16  its first sequence number
 *        32  entries, then EMPTY where the next will be, or END
 *       last word: the block's number again, which shows that the block is whole
 * </pre>
 *
 * <p>A location is a block's page in the file, times 2^32, plus its length in bytes. An entry is a word of flags and the
 * payload's size, written last; the send time; if EXTENDED, the clock and the filter id; and the payload, padded to whole
 * words. Without them, the clock is the last one plus 1 and the filter id the same. The flags include the number of the type.
 * Sequence numbers count the messages of the ring, whose clocks can have gaps.
 *
 * <p>A subscriber holds the lock of byte i while it has seat i, and the publisher holds that of byte 64.
 */
final class Layout {
    static final int PAGE = 4096;
    static final int SEATS = 64;
    static final int PUBLISHER_LOCK = SEATS;

    static final int DIRECTORY_SLOTS = 16;
    static final int ATTENTION = 64;
    static final int UNFENCED = 72;
    static final int FLOOR = 128;
    static final int NEWEST = 192;

    /** Neither this nor {@link #EMPTY} is 0, so that a file that was cut short never looks as if all were well. */
    static final long CALM = 0x6D6C6163;

    static final long CALLED = 1;

    static final int PAIRING = 0;
    static final int START = 8;
    static final int WAKE_ID = 16;
    static final int FIRST_KEPT = 24;
    static final int LAST_KEPT = 32;
    static final int WAKE_AT = 40;
    static final int STATE = 48;
    static final int WAKE_BIT = 56;
    static final int CURSOR = 64;
    static final int PIN = 72;
    static final int ASLEEP = 80;
    static final int LENT = 88;
    static final int HISTORY = 96;
    static final int SEAT_SIZE = 128;

    static final long ATTACHED = 1;
    static final long LEFT = 2;
    static final long LATEST_ONLY = 3;

    static final int DIRECTORY = 256 + SEATS * SEAT_SIZE;
    static final int MAX_SLOTS = 1 << 17;
    static final int LOCATION = 8;

    static final int NEXT_KEPT = 8;
    static final int FIRST_SEQUENCE = 16;
    static final int FIRST_ENTRY = 32;

    static final long SIZE = 0xFFFF_FFFFL;
    static final long MESSAGE = 1L << 32;
    static final long EXTENDED = 1L << 33;
    static final long PROMISED = 1L << 34;
    static final long ACKNOWLEDGED = 1L << 35;

    /** On a message, says that its block has no other. */
    static final long END = 1L << 36;

    static final long EMPTY = 1L << 37;

    static final int TYPE_SHIFT = 40;
    static final int TIME = 8;
    static final int CLOCK = 16;
    static final int FILTER_ID = 24;
    static final int SHORT_HEADER = 16;
    static final int LONG_HEADER = 32;

    /** Up to here, messages share a block. A larger one has its own, to which a partial write can return. */
    static final int MAX_SMALL = 2048;

    private Layout() {}

    static long flags(boolean promised, boolean acknowledged, int type) {
        return MESSAGE | (promised ? PROMISED : 0) | (acknowledged ? ACKNOWLEDGED : 0) | (long) type << TYPE_SHIFT;
    }

    static long seat(int index) {
        return 256 + (long) index * SEAT_SIZE;
    }

    static long slot(long block, int slots) {
        return DIRECTORY + (block & (slots - 1)) * 2 * Long.BYTES;
    }

    /** Where the first block may lie. */
    static long headerSize(int slots) {
        return wholePages(slot(slots - 1, slots) + 2 * Long.BYTES);
    }

    static long location(long offset, long length) {
        return (offset / PAGE) << 32 | length;
    }

    static long offsetOf(long location) {
        return (location >>> 32) * PAGE;
    }

    static long lengthOf(long location) {
        return location & SIZE;
    }

    static long wholeWords(long bytes) {
        return (bytes + Long.BYTES - 1) & -Long.BYTES;
    }

    static long wholePages(long bytes) {
        return (bytes + PAGE - 1) & -PAGE;
    }

    static long powerOfTwo(long atLeast) {
        return Long.highestOneBit(2 * atLeast - 1);
    }
}
