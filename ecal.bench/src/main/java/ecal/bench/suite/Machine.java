package ecal.bench.suite;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The two cores that the benchmark uses, and what Linux tells about processes. */
public final class Machine {
    /** The kernel's id for the clock of a process's exact CPU time is its inverted id, shifted, with these bits. */
    private static final int SCHEDULER_CLOCK = 2;

    @SuppressWarnings("restricted")
    private static final MethodHandle CLOCK_GETTIME = Linker.nativeLinker()
            .downcallHandle(
                    Linker.nativeLinker().defaultLookup().findOrThrow("clock_gettime"),
                    FunctionDescriptor.of(ValueLayout.JAVA_INT, ValueLayout.JAVA_INT, ValueLayout.ADDRESS));

    private final int leadCpu;
    private final int followerCpu;

    /** Takes the two given CPUs, or else the first two that this process may use. */
    Machine(List<Integer> chosen) throws IOException {
        List<Integer> allowed = Stream.of(
                        field("/proc/self/status", "Cpus_allowed_list").split(","))
                .map(range -> range.split("-", -1))
                .flatMap(ends -> IntStream.rangeClosed(
                                Integer.parseInt(ends[0]), Integer.parseInt(ends[ends.length - 1]))
                        .boxed())
                .toList();
        List<Integer> cpus = chosen.isEmpty() ? allowed.stream().limit(2).toList() : chosen;
        if (cpus.size() != 2 || cpus.getFirst().equals(cpus.getLast()) || !allowed.containsAll(cpus)) {
            throw new IOException("two different CPUs are needed, not " + cpus + "; this process may use " + allowed);
        }
        leadCpu = cpus.getFirst();
        followerCpu = cpus.getLast();
    }

    /** The CPU of a scenario's process, where number 0 leads. */
    String cpu(int process, int cores) {
        return String.valueOf(process == 0 || cores == 1 ? leadCpu : followerCpu);
    }

    String bothCpus() {
        return leadCpu + "," + followerCpu;
    }

    String describe() throws IOException {
        return "%s, CPUs %d and %d, Linux %s, Java %s."
                .formatted(
                        field("/proc/cpuinfo", "model name"),
                        leadCpu,
                        followerCpu,
                        System.getProperty("os.version"),
                        Runtime.version());
    }

    private static String field(String file, String name) throws IOException {
        return Files.readAllLines(Path.of(file)).stream()
                .filter(line -> line.startsWith(name))
                .map(line -> line.split(":", 2)[1].strip())
                .findFirst()
                .orElse(System.getProperty("os.arch"));
    }

    /** The CPU time of all threads of a process. {@link ProcessHandle} counts it only in steps of 10 ms. */
    public static long cpuNanos(long pid) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment time = arena.allocate(ValueLayout.JAVA_LONG, 2);
            if ((int) CLOCK_GETTIME.invokeExact((~(int) pid << 3) | SCHEDULER_CLOCK, time) == 0) {
                return time.getAtIndex(ValueLayout.JAVA_LONG, 0) * 1_000_000_000
                        + time.getAtIndex(ValueLayout.JAVA_LONG, 1);
            }
        } catch (Throwable e) {
            throw new IOException("clock_gettime cannot be called", e);
        }
        throw new IOException("process " + pid + " has ended");
    }
}
