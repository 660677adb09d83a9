package ecal.examples.demo;

import ecal.api.codec.TrackingWriter;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Holds the current frame. A copying publisher takes all of it, and a zero-copy one only what its buffer lacks. */
final class FrameWriter implements TrackingWriter {
    private final MemorySegment frame = Arena.ofAuto().allocate(Frame.SIZE, Frame.REGION_SIZE);
    private long number;

    FrameWriter() {
        for (long change = 1 - Frame.REGIONS; change <= 0; change++) {
            Frame.writeRegion(frame, change);
        }
    }

    /** Makes the next frame, numbered from 1, and returns the time at which it was ready. */
    long advance(Frame.Purpose purpose) {
        Frame.writeRegion(frame, ++number);
        long now = System.nanoTime();
        Frame.writeHeader(frame, number, purpose, now);
        return now;
    }

    @Override
    public long size() {
        return Frame.SIZE;
    }

    @Override
    public long revision() {
        return number;
    }

    @Override
    public boolean writeFull(MemorySegment buffer) {
        buffer.copyFrom(frame);
        return true;
    }

    @Override
    public boolean writeChangesSince(long revision, MemorySegment buffer) {
        MemorySegment.copy(frame, 0, buffer, 0, Frame.HEADER_SIZE);
        for (long change = Math.max(revision, number - Frame.REGIONS) + 1; change <= number; change++) {
            long offset = Frame.regionOffset(change);
            MemorySegment.copy(frame, offset, buffer, offset, Frame.REGION_SIZE);
        }
        return true;
    }
}
