package ecal.record.capture;

import ecal.record.model.Contents;
import ecal.record.model.Nanos;
import ecal.record.model.Timeline;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Gives receive times, which follow a node's clock but never go back, and notes that clock's steps. Not thread-safe. */
final class ReceiveClock {
    private static final long LEAST_STEP = TimeUnit.MILLISECONDS.toNanos(500);
    /** A program's own clock may run at any speed, so less than this is not taken for a step. */
    private static final long LEAST_OWN_STEP = TimeUnit.HOURS.toNanos(1);

    private static final long UNDISTURBED = TimeUnit.MILLISECONDS.toNanos(1);

    private final LongSupplier clock;
    private final List<Timeline.Step> steps = new ArrayList<>();
    private long offset = systemOffset();
    private long reading;
    private long readAt = System.nanoTime();
    /** How far the receive times are ahead, for the clock's steps back. */
    private long lead;

    /** The clock gives {@link Nanos}. */
    ReceiveClock(LongSupplier clock) {
        this.clock = clock;
        reading = Math.max(0, clock.getAsLong());
    }

    long now() {
        long last = Contents.sum(reading, lead);
        long next = Math.max(0, clock.getAsLong());
        long at = System.nanoTime();
        long drift = next - reading - (at - readAt);
        long step = Math.abs(drift) < LEAST_STEP ? 0 : stepIn(drift);
        // A step ahead first makes up for those back.
        long leap = Math.max(0, step - lead);
        lead = Math.max(Math.max(0, lead - step), last - next);
        reading = next;
        readAt = at;
        long time = Contents.sum(next, lead);
        if (step != 0) {
            steps.add(new Timeline.Step(time, step, Math.min(leap, time - last)));
        }
        return time;
    }

    /** Those since the last call. */
    List<Timeline.Step> takeSteps() {
        List<Timeline.Step> taken = List.copyOf(steps);
        steps.clear();
        return taken;
    }

    /** A drift may also stem from a thread that stood still between two readings. */
    private long stepIn(long drift) {
        long before = offset;
        offset = systemOffset();
        long step = offset - before;
        if (Math.abs(step) >= LEAST_STEP && Math.abs(step - drift) < Math.abs(step) / 2) {
            return step;
        }
        return Math.abs(drift) > LEAST_OWN_STEP ? drift : 0;
    }

    /** The date less the steady time, which only a step changes. */
    private static long systemOffset() {
        while (true) {
            long before = System.nanoTime();
            long date = Nanos.of(Instant.now());
            if (System.nanoTime() - before < UNDISTURBED) {
                return date - before;
            }
        }
    }
}
