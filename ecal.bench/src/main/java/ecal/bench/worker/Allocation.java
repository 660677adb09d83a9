package ecal.bench.worker;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;

/** Counts what the threads of this JVM allocate from its creation on. */
final class Allocation {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    /** A thread that works for this share of the time carries messages; discovery needs far less. */
    private static final double BUSY_SHARE = 0.02;

    private final long[] ids = THREADS.getAllThreadIds();
    private final long[] cpuBefore = THREADS.getThreadCpuTime(ids);
    private final long totalBefore = THREADS.getTotalThreadAllocatedBytes();
    private final long[] bytesBefore = THREADS.getThreadAllocatedBytes(ids);

    record Bytes(long onMessagePath, long inProcess) {}

    Bytes finish(long elapsedNanos) {
        long[] bytes = THREADS.getThreadAllocatedBytes(ids);
        long total = THREADS.getTotalThreadAllocatedBytes() - totalBefore;
        long[] cpu = THREADS.getThreadCpuTime(ids);
        long quiet = 0;
        for (int i = 0; i < ids.length; i++) {
            if (cpu[i] >= 0 && cpu[i] - cpuBefore[i] < BUSY_SHARE * elapsedNanos) {
                quiet += bytes[i] - bytesBefore[i];
            }
        }
        // By subtraction, so that a thread that began or ended meanwhile counts against us.
        return new Bytes(Math.max(0, total - quiet), total);
    }
}
