package ecal.record.mcap;

import ecal.record.io.Fields;
import ecal.record.io.Unreadable;

/**
 * Decodes LZ4's frame format into one array, so that a match may reach back into an earlier block. Other MCAP writers link
 * their blocks that way, which the Java libraries refuse. The frame's checksums are skipped, as a chunk has its own.
 */
final class Lz4Frames {
    private static final long MAGIC = 0x184d2204;
    private static final long SKIPPABLE = 0x184d2a50;
    private static final long STORED = 1L << 31;
    private static final int MIN_MATCH = 4;

    private final byte[] input;
    private final byte[] output;
    private int filled;

    private Lz4Frames(byte[] input, byte[] output) {
        this.input = input;
        this.output = output;
    }

    /** Returns how many bytes of the output were filled. */
    static int decode(byte[] input, int from, int to, byte[] output) {
        Lz4Frames decoder = new Lz4Frames(input, output);
        for (Fields frames = new Fields(input, from, to); frames.remaining() > 0; ) {
            long magic = frames.u32();
            if ((magic & ~0xfL) == SKIPPABLE) {
                frames.skip(frames.u32());
            } else {
                Unreadable.require(magic == MAGIC, "it is not an LZ4 frame");
                decoder.frame(frames);
            }
        }
        return decoder.filled;
    }

    private void frame(Fields frame) {
        int flags = frame.u8();
        Unreadable.require(flags >> 6 == 1, "its LZ4 frame has an unknown version");
        Unreadable.require((flags & 1) == 0, "LZ4 dictionaries are not supported");
        int contentSize = (flags & 8) == 0 ? 0 : Long.BYTES;
        int blockChecksum = (flags & 16) == 0 ? 0 : Integer.BYTES;
        int contentChecksum = (flags & 4) == 0 ? 0 : Integer.BYTES;
        frame.skip(2 + contentSize);
        for (long size = frame.u32();
                size != 0;
                size = frame.skip(blockChecksum).u32()) {
            Fields block = frame.part(size & ~STORED);
            if ((size & STORED) == 0) {
                block(block);
            } else {
                literals(block, block.remaining());
            }
        }
        frame.skip(contentChecksum);
    }

    private void block(Fields block) {
        while (block.remaining() > 0) {
            int token = block.u8();
            literals(block, length(token >> 4, block));
            if (block.remaining() > 0) {
                int distance = block.u16();
                match(distance, length(token & 15, block) + MIN_MATCH);
            }
        }
    }

    private void literals(Fields block, long count) {
        int from = block.position();
        block.skip(count);
        checkRoom(count);
        System.arraycopy(input, from, output, filled, (int) count);
        filled += (int) count;
    }

    private void match(int distance, long count) {
        Unreadable.require(distance > 0 && distance <= filled, "an LZ4 match starts outside the data");
        checkRoom(count);
        int from = filled - distance;
        // A match that overlaps its own output repeats, so each round may copy all that is there by then.
        for (int left = (int) count; left > 0; ) {
            int step = Math.min(left, filled - from);
            System.arraycopy(output, from, output, filled, step);
            filled += step;
            left -= step;
        }
    }

    private void checkRoom(long count) {
        Unreadable.require(count <= output.length - filled, "it unpacks to more than its stated size");
    }

    private static long length(int nibble, Fields block) {
        long length = nibble;
        for (int more = nibble == 15 ? 255 : 0; more == 255; length += more) {
            more = block.u8();
        }
        return length;
    }
}
