package ecal.tests.harness;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Fills the heap of a child JVM to its last bytes. */
public final class FullHeap {
    private static volatile Object[] ballast;

    private FullHeap() {}

    public static void hold(Duration time) {
        long nanos = time.toNanos();
        // Once while there is memory, which linking these calls takes.
        pause(1);
        // Other threads free scraps all the time, and each scrap costs a full collection.
        long deadline = System.nanoTime() + 3_000_000_000L;
        for (int size = 1 << 16; size > 0; size /= 4) {
            fill(size, deadline);
        }
        pause(nanos);
        ballast = null;
    }

    private static void fill(int size, long deadline) {
        try {
            while (deadline - System.nanoTime() > 0) {
                Object[] more = new Object[size];
                more[0] = ballast;
                ballast = more;
            }
        } catch (OutOfMemoryError _) {
            // Smaller ones may still fit.
        }
    }

    private static void pause(long nanos) {
        for (long end = System.nanoTime() + nanos; end - System.nanoTime() > 0; ) {
            LockSupport.parkNanos(1_000_000);
        }
        LockSupport.parkNanos(0);
    }
}
