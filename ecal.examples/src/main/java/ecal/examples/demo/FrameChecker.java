package ecal.examples.demo;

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

    synchronized void check(FrameView frame) {
        long now = System.nanoTime();
        frames++;
        if (frame.number() != frames) {
            wrong++;
            return;
        }
        int regions = 1;
        if (frame.purpose() == Frame.Purpose.FULL_CHECK) {
            regions = FramePattern.REGIONS;
            fullChecks++;
        } else if (frame.purpose() == Frame.Purpose.TIMED) {
            latencies.add(now - frame.startNanos());
        }
        if (!FramePattern.isRight(frame, regions)) {
            wrong++;
        }
    }

    synchronized Report report() {
        return new Report(mode, frames, fullChecks, wrong, latencies.median(), latencies.mean());
    }
}
