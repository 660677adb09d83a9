package ecal.shm.ring;

import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Spins before a sleep, for as long as that has been paying off. It does not on a slow topic, nor when the other end
 * needs this very core; then it is tried only now and then. For one thread at a time.
 */
final class AdaptiveSpin {
    /** Long enough for a sleeping peer to wake up and answer, or two sleepers would never start to spin. */
    private static final long LIMIT_NANOS = TimeUnit.MICROSECONDS.toNanos(50);

    private static final int LOOKS_PER_CLOCK_READING = 16;
    private static final int BACKOFF_FACTOR = 4;
    private static final int MAX_BACKOFF = 256;

    private int backoff;
    private int toSkip;

    /** Returns false if it is time to sleep. */
    boolean until(BooleanSupplier condition) {
        if (toSkip > 0) {
            toSkip--;
            return false;
        }
        long start = 0;
        for (int round = 0; ; round++) {
            for (int look = 0; look < LOOKS_PER_CLOCK_READING; look++) {
                if (condition.getAsBoolean()) {
                    backoff /= 2;
                    return true;
                }
                Thread.onSpinWait();
            }
            long now = System.nanoTime();
            start = round == 0 ? now : start;
            if (now - start > LIMIT_NANOS) {
                toSkip = backoff;
                backoff = Math.clamp((long) backoff * BACKOFF_FACTOR, 1, MAX_BACKOFF);
                return false;
            }
        }
    }
}
