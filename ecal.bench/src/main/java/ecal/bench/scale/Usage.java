package ecal.bench.scale;

import ecal.bench.suite.Machine;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;

/** What this process uses. */
final class Usage {
    private Usage() {}

    /** The CPU time of the live Java threads. That leaves out the compiler and the collector, which work in bursts. */
    static long cpuNanos() {
        var threads = ManagementFactory.getThreadMXBean();
        return Arrays.stream(threads.getAllThreadIds())
                .map(threads::getThreadCpuTime)
                .filter(nanos -> nanos > 0)
                .sum();
    }

    /** The CPU time of the whole process. */
    static long processCpuNanos() throws IOException {
        return Machine.cpuNanos(ProcessHandle.current().pid());
    }

    static int threads() {
        return ManagementFactory.getThreadMXBean().getThreadCount();
    }

    /** The live heap and the shared memory in use. */
    static long bytes() throws IOException {
        System.gc();
        return sharedBytes()
                + ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }

    static long sharedBytes() throws IOException {
        try (Stream<String> lines = Files.lines(Path.of("/proc/self/status"))) {
            long kibibytes = lines.filter(line -> line.startsWith("RssShmem:"))
                    .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                    .sum();
            return kibibytes * 1024;
        }
    }
}
