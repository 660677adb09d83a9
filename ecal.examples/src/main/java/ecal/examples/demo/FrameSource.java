package ecal.examples.demo;

/** Makes one frame after another in the same writer, which keeps track of what changes. */
final class FrameSource {
    private final FrameWriter writer = new FrameWriter();
    private long number;

    FrameSource() {
        for (long change = 1L - FramePattern.REGIONS; change <= 0; change++) {
            FramePattern.writeRegion(writer, change);
        }
    }

    /** Makes the next frame and returns the time at which it was ready. */
    long advance(Frame.Purpose purpose) {
        FramePattern.writeRegion(writer, ++number);
        long now = System.nanoTime();
        writer.number(number).startNanos(now).purpose(purpose);
        return now;
    }

    /** The current frame. A copying publisher takes all of it, and a zero-copy one only what its buffer lacks. */
    FrameWriter writer() {
        return writer;
    }

    long count() {
        return number;
    }
}
