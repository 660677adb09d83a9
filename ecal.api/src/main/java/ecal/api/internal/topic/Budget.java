package ecal.api.internal.topic;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The memory that queues and histories may take together: half of what the JVM allows outside its heap, and of the heap.
 * Those limits are the JVM's, so all its nodes share the budget.
 *
 * <p>A holder may have only so much in proportion to what is still free. That leaves room for the next topic however
 * many are greedy, with no holder knowing of another. Thread-safe.
 */
public final class Budget {
    /** So much more may wait of promised messages than of best effort, which therefore gives way first. */
    private static final int PROMISED_FACTOR = 4;

    /** Asking the JVM for its limit takes a tenth of a second, which most programs never have to spend. */
    private static final long UNASKED_BYTES = 1 << 20;

    private static final AtomicLong HELD = new AtomicLong();
    private static final AtomicBoolean ASKED = new AtomicBoolean();
    private static volatile long limit = Runtime.getRuntime().maxMemory() / 2;

    private Budget() {}

    /** Counts memory that was taken or, if negative, given back. */
    public static void count(long bytes, Executor workers) {
        if (HELD.addAndGet(bytes) > UNASKED_BYTES && bytes > 0 && !ASKED.getAndSet(true)) {
            try {
                workers.execute(Budget::followDirectLimit);
            } catch (OutOfMemoryError _) {
                ASKED.set(false);
            }
        }
    }

    /** The most that one holder may have now. */
    public static long share(boolean promised) {
        return (limit - HELD.get()) * (promised ? PROMISED_FACTOR : 1);
    }

    private static void followDirectLimit() {
        if (ModuleLayer.boot()
                .findModule("jdk.management")
                .filter(Budget.class.getModule()::canRead)
                .isPresent()) {
            long direct = Long.parseLong(ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
                    .getVMOption("MaxDirectMemorySize")
                    .getValue());
            limit = direct == 0 ? limit : Math.min(limit, direct / 2);
        }
    }
}
