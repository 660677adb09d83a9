package ecal.record.play;

import ecal.api.Ecal;
import ecal.api.time.SimulatedClock;
import ecal.record.model.Nanos;
import ecal.record.model.Timeline;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A player's clock, and its announcements on eCAL's topic for simulated time. A lossless player moves that clock in steps, and waits
 * for the timers on the way. Any other lets it run. Its times are steady ones. For the player's thread.
 */
public final class Timekeeper {
    /** A follower takes a much longer step for a jump. */
    private static final long LONGEST_STEP_NANOS = TimeUnit.SECONDS.toNanos(10);

    private static final long STEP_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
    private static final long ANNOUNCEMENT_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final Timeline timeline;
    private final Controls controls;
    private final Cast cast;
    private final String host;
    private final @Nullable SimulatedClock stepped;
    private long reached;
    private long announcedAt = System.nanoTime() - ANNOUNCEMENT_GAP_NANOS;

    /** Negative for a pause. */
    private double announcedSpeed;

    public Timekeeper(Ecal ecal, Timeline timeline, Controls controls, Cast cast, boolean lossless) {
        this.timeline = timeline;
        this.controls = controls;
        this.cast = cast;
        host = ecal.hostName();
        reached = controls.now();
        stepped = lossless ? ecal.time().newClock(instant(reached)) : null;
    }

    /** On any thread. */
    public InstantSource clock() {
        return stepped != null ? stepped : () -> instant(controls.now());
    }

    /** How long the player may wait for a message before it must {@link #tick}. */
    long patience() {
        return stepped != null && controls.isRunning() ? STEP_GAP_NANOS : ANNOUNCEMENT_GAP_NANOS;
    }

    void tick() {
        if (stepped != null && controls.isRunning()) {
            reach(controls.nowUnlessSeeking(reached));
        } else {
            announceIfDue();
        }
    }

    void jump(long time) {
        reached = time;
        if (stepped != null) {
            stepped.jumpTo(instant(time));
        }
        announce(instant(time), -1);
    }

    /** Brings the clock to the time of the next message. */
    void reach(long time) {
        if (stepped == null) {
            announceIfDue();
            return;
        }
        do {
            long next = Math.clamp(time - reached, 0, LONGEST_STEP_NANOS) + reached;
            // A stretch that the recorder's clock has leapt over has no timers.
            Instant lived = instant(reached).plusNanos(next - reached);
            boolean _ = stepped.advanceTo(lived);
            announce(lived, 0);
            reached = next;
            if (!lived.equals(instant(next))) {
                jump(next);
            }
        } while (reached < time && controls.goesOn());
    }

    /** Waits for what the last message has caused, as far as the system can tell. */
    void settle() {
        if (stepped != null) {
            boolean _ = stepped.advanceTo(instant(reached));
        }
    }

    /** Followers would otherwise run on for ever. */
    void stop() {
        announce(clock().instant(), -1);
    }

    /** At no limit of speed, the time moves with each message. */
    private void announceIfDue() {
        double speed = !controls.isRunning() ? -1 : Double.isInfinite(controls.speed()) ? 0 : controls.speed();
        if (speed != announcedSpeed || speed == 0 || System.nanoTime() - announcedAt >= ANNOUNCEMENT_GAP_NANOS) {
            announce(clock().instant(), speed);
        }
    }

    private void announce(Instant time, double speed) {
        announcedAt = System.nanoTime();
        announcedSpeed = speed;
        cast.sendTime(() -> SimTimeTopic.encode(speed >= 0, time, Math.max(0, speed), host));
    }

    private Instant instant(long steady) {
        return Nanos.toInstant(timeline.receiveTime(steady));
    }
}
