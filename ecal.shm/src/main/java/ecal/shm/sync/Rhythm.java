package ecal.shm.sync;

import ecal.shm.posix.Scheduler;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Learns when the messages of a periodic publisher arrive, so that its reader can sleep until just before the next and spin from
 * there. Times are values of {@link System#nanoTime()}. For one thread at a time.
 */
public final class Rhythm {
    private static final int INTERVALS = 15;
    private static final long SHORTEST_PERIOD = TimeUnit.MICROSECONDS.toNanos(100);
    private static final long LONGEST_PERIOD = TimeUnit.MILLISECONDS.toNanos(1100);
    private static final long LONGEST_SPIN = TimeUnit.MICROSECONDS.toNanos(120);
    private static final int SPIN_PERCENT = 7;
    /** Messages that follow each other this closely belong to one beat. */
    private static final long SAME_BEAT = TimeUnit.MICROSECONDS.toNanos(50);

    private static final long STEP = TimeUnit.MICROSECONDS.toNanos(1);
    /** The lead grows so many times faster than it shrinks, and so settles where one message in six comes too soon. */
    private static final int STEPS_UP = 5;

    private static final ThreadLocal<Boolean> PUNCTUAL = ThreadLocal.withInitial(() -> {
        Scheduler.wakePunctually();
        return true;
    });

    private final long[] intervals = new long[INTERVALS];
    private final long[] sorted = new long[INTERVALS];
    private int next;
    // The last three arrivals.
    private long last;
    private long second;
    private long third;
    /** 0 while there is no rhythm. */
    private long period;

    private long due;
    private boolean expecting;
    private boolean missed;
    /** How late a sleeping thread wakes, as a running median. */
    private long lateness = 20 * STEP;
    /** How long before a message is due the spin should start. */
    private long lead = 20 * STEP;

    /** To be called by a thread before it sleeps until an alarm. */
    public static void bePunctual() {
        boolean _ = PUNCTUAL.get();
    }

    /** Notes that a message was found: by {@link #spin}, or else after a wake-up. */
    public void arrived(long now, boolean caught) {
        long arrival = caught ? now : now - lateness;
        if (arrival - last < SAME_BEAT && arrival - last > -LONGEST_PERIOD) {
            return;
        }
        if (period != 0) {
            lead = Math.clamp(lead + (caught || missed ? -STEP : STEPS_UP * STEP), 0, budget() * 2 / 3);
        }
        intervals[next] = arrival - last;
        next = (next + 1) % INTERVALS;
        third = second;
        second = last;
        last = arrival;
        period = steadyPeriod();
        // One message that was held up must not shift the beat.
        long fromSecond = second - last + period;
        long fromThird = third - last + 2 * period;
        due = last + period + Math.clamp(0, Math.min(fromSecond, fromThird), Math.max(fromSecond, fromThird));
        expecting = period != 0;
        missed = false;
    }

    /** Whether a message is expected that was not yet spun for. */
    public boolean isExpecting() {
        return expecting;
    }

    /** When to wake up for the expected message. */
    public long alarm() {
        return due - lead - lateness;
    }

    /** Spins for the expected message, after a sleep until the {@link #alarm()}, and returns whether it came. */
    public boolean spin(BooleanSupplier hasCome) {
        long start = System.nanoTime();
        lateness = Math.max(0, lateness + (start - alarm() > lateness ? STEP : -STEP));
        expecting = false;
        if (hasCome.getAsBoolean()) {
            return false;
        }
        for (long end = start + budget(); System.nanoTime() - end < 0; Thread.onSpinWait()) {
            if (hasCome.getAsBoolean()) {
                return true;
            }
        }
        missed = true;
        return false;
    }

    private long budget() {
        return Math.min(period * SPIN_PERCENT / 100, LONGEST_SPIN);
    }

    /** The median interval, if the middle third of them agree. */
    private long steadyPeriod() {
        System.arraycopy(intervals, 0, sorted, 0, INTERVALS);
        Arrays.sort(sorted);
        long median = sorted[INTERVALS / 2];
        boolean steady = sorted[2 * INTERVALS / 3 - 1] - sorted[INTERVALS / 3] < median / 8;
        return steady && median >= SHORTEST_PERIOD && median <= LONGEST_PERIOD ? median : 0;
    }
}
