package ecal.record.play;

import java.util.concurrent.TimeUnit;

/** Relates a recording's time to the real one. Not thread-safe. */
final class Pace {
    /** A player that is later than this falls behind, since catching up would flood its subscribers. */
    private static final long MAX_LATE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private double speed;
    private boolean running;
    /** The recording's time at {@link #anchoredAt}. */
    private long anchor;

    private long anchoredAt;
    /** The time of the next message, which the clock does not pass before that is sent. */
    private long limit;

    Pace(long start, double speed) {
        anchor = start;
        limit = start;
        this.speed = speed;
    }

    long now() {
        if (!running || Double.isInfinite(speed)) {
            return anchor;
        }
        return anchor + Math.min((long) ((System.nanoTime() - anchoredAt) * speed), limit - anchor);
    }

    boolean isRunning() {
        return running;
    }

    double speed() {
        return speed;
    }

    void setSpeed(double factor) {
        anchor(now());
        speed = factor;
    }

    void setRunning(boolean enabled) {
        if (enabled != running) {
            anchor(now());
            running = enabled;
        }
    }

    void jumpTo(long time) {
        anchor(time);
        limit = time;
    }

    /** Lets the clock run up to a time, and returns the real nanoseconds until then. */
    long approach(long time) {
        limit = Math.max(time, anchor);
        return (long) ((limit - anchor) / speed - (System.nanoTime() - anchoredAt));
    }

    /** A message is about to be sent. */
    void reach(long time) {
        long early = approach(time);
        if (!running || Double.isInfinite(speed) || early > 0 || early < -MAX_LATE_NANOS) {
            jumpTo(limit);
        }
    }

    private void anchor(long time) {
        anchor = time;
        anchoredAt = System.nanoTime();
    }
}
