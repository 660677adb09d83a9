package ecal.shm.posix;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** What the kernel's scheduler can do for a thread that waits. */
public final class Scheduler {
    private static final long BARRIER = 2;
    private static final long ACCEPT_BARRIERS = 4;
    private static final long SET_TIMER_SLACK = 29;

    // struct sched_attr
    private static final int ATTRIBUTES_SIZE = 48;
    private static final int POLICY = 4;
    private static final int SLICE = 24;
    private static final int ORDINARY_POLICY = 0;
    private static final long SHORTEST_SLICE_NANOS = 100_000;

    /** A filter of system calls may kill the process for one that it can do without, and nobody can ask which it would. */
    private static final boolean UNFILTERED = isUnfiltered();

    private static volatile boolean acceptsFences;

    private Scheduler() {}

    /** Lets {@link #fenceOthers()} reach this process, and returns whether the kernel agrees. Takes milliseconds. */
    public static boolean acceptFences() {
        acceptsFences = UNFILTERED && Syscall.call(Platform.SYS_MEMBARRIER, ACCEPT_BARRIERS, 0, 0, 0) == 0;
        return acceptsFences;
    }

    public static boolean acceptsFences() {
        return acceptsFences;
    }

    /** Has every running thread of the processes that accept it pass a full fence, and returns whether that worked. */
    public static boolean fenceOthers() {
        return UNFILTERED && Syscall.call(Platform.SYS_MEMBARRIER, BARRIER, 0, 0, 0) == 0;
    }

    /** The kernel ends this thread's timed waits on time from now on, and not up to 50 microseconds later. */
    public static void wakePunctually() {
        if (UNFILTERED) {
            long _ = Syscall.call(Platform.SYS_PRCTL, SET_TIMER_SLACK, 1, 0, 0);
        }
    }

    /**
     * From Linux 6.12, this thread runs as soon as it is woken, and not when a busy one has used up its time slice. Its share of the
     * processor stays the same.
     */
    public static void runPromptly() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment attributes = arena.allocate(ATTRIBUTES_SIZE, Long.BYTES);
            if (UNFILTERED
                    && Syscall.call(Platform.SYS_SCHED_GETATTR, 0, attributes.address(), ATTRIBUTES_SIZE, 0) == 0
                    && attributes.get(ValueLayout.JAVA_INT, POLICY) == ORDINARY_POLICY) {
                attributes.set(ValueLayout.JAVA_LONG, SLICE, SHORTEST_SLICE_NANOS);
                long _ = Syscall.call(Platform.SYS_SCHED_SETATTR, 0, attributes.address(), 0, 0);
            }
        } catch (OutOfMemoryError _) {
            // The thread merely wakes later on a busy machine.
        }
    }

    private static boolean isUnfiltered() {
        try {
            return Files.readAllLines(Path.of("/proc/self/status"), StandardCharsets.ISO_8859_1).stream()
                    .noneMatch(line -> line.matches("Seccomp:\\s*[12]"));
        } catch (IOException _) {
            return false;
        }
    }
}
