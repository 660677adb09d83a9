package ecal.shm.posix;

/** What the kernel's scheduler can do for a thread that waits. */
public final class Scheduler {
    private static final long BARRIER = 2;
    private static final long ACCEPT_BARRIERS = 4;
    private static final long SET_TIMER_SLACK = 29;

    private Scheduler() {}

    /** Lets {@link #fenceOthers()} reach this process, and returns whether the kernel agrees. Takes milliseconds. */
    public static boolean acceptFences() {
        return Syscall.call(Platform.SYS_MEMBARRIER, ACCEPT_BARRIERS, 0, 0, 0) == 0;
    }

    /** Has every running thread of the processes that accept it pass a full fence, and returns whether that worked. */
    public static boolean fenceOthers() {
        return Syscall.call(Platform.SYS_MEMBARRIER, BARRIER, 0, 0, 0) == 0;
    }

    /** The kernel ends this thread's timed waits on time from now on, and not up to 50 microseconds later. */
    public static void wakePunctually() {
        long _ = Syscall.call(Platform.SYS_PRCTL, SET_TIMER_SLACK, 1, 0, 0);
    }
}
