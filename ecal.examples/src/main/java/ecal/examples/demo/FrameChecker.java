package ecal.examples.demo;

import java.lang.foreign.MemorySegment;

/** Checks the frames of one mode as they arrive, and times their way. Thread-safe. */
final class FrameChecker {
    private final Mode mode;
    private final Timings latencies = new Timings();
    private long frames;
    private long fullChecks;
    private long wrong;

    FrameChecker(Mode mode) {
        this.mode = mode;
    }

    synchronized void check(MemorySegment frame) {
        long now = System.nanoTime();
        frames++;
        if (frame.byteSize() != Frame.SIZE || Frame.number(frame) != frames) {
            wrong++;
            return;
        }
        long regions = 1;
        if (Frame.isFor(frame, Frame.Purpose.FULL_CHECK)) {
            regions = Frame.REGIONS;
            fullChecks++;
        } else if (Frame.isFor(frame, Frame.Purpose.TIMED)) {
            latencies.add(now - Frame.startNanos(frame));
        }
        if (!Frame.isRight(frame, frames, regions)) {
            wrong++;
        }
    }

    synchronized Report report() {
        return new Report(mode, frames, fullChecks, wrong, latencies.median(), latencies.mean());
    }
}
