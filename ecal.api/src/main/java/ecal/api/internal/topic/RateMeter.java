package ecal.api.internal.topic;

import java.util.concurrent.TimeUnit;

/** Derives a frequency from a counter, so that the message path only has to count. Guarded by the registry lock. */
public final class RateMeter {
    private static final long WINDOW_NANOS = TimeUnit.SECONDS.toNanos(1);
    /** A topic counts as stopped after this many of its usual periods. */
    private static final int MISSED_PERIODS = 3;

    private boolean started;
    private long windowStart;
    private long windowCount;
    private long lastChange;
    private long lastCount;
    private double hertz;

    /** Takes a reading of the counter. Windows start and end at changes, which keeps slow topics steady. */
    public void observe(long count, long now) {
        if (count == lastCount) {
            long silence = now - lastChange;
            if (hertz > 0 && silence > WINDOW_NANOS && silence * hertz > MISSED_PERIODS * 1e9) {
                hertz = 0;
                started = false;
            }
            return;
        }
        lastCount = count;
        lastChange = now;
        if (started && now - windowStart < WINDOW_NANOS) {
            return;
        }
        if (started) {
            hertz = (count - windowCount) * 1e9 / (now - windowStart);
        }
        started = true;
        windowStart = now;
        windowCount = count;
    }

    /** Saturates at about 2.1 MHz, as the field on the wire does. */
    public int milliHertz() {
        return (int) (hertz * 1000);
    }
}
