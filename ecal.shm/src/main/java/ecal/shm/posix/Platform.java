package ecal.shm.posix;

import java.lang.foreign.Linker;

/** Sizes and constants of glibc on the two supported processors. Loading this class calls no native code. */
public final class Platform {
    private static final String ARCHITECTURE = System.getProperty("os.arch", "");
    private static final boolean ARM = ARCHITECTURE.equals("aarch64");

    public static final boolean IS_SUPPORTED = "Linux".equals(System.getProperty("os.name"))
            && (ARM || ARCHITECTURE.equals("amd64") || ARCHITECTURE.equals("x86_64"));

    public static final int MUTEX_SIZE = ARM ? 48 : 40;
    public static final int CONDITION_SIZE = 48;

    static final int O_NOFOLLOW = ARM ? 0x8000 : 0x20000;
    static final long SYS_FUTEX = ARM ? 98 : 202;
    static final long SYS_GETTID = ARM ? 178 : 186;
    static final long SYS_SET_ROBUST_LIST = ARM ? 99 : 273;
    static final long SYS_MEMBARRIER = ARM ? 283 : 324;
    static final long SYS_PRCTL = ARM ? 167 : 157;
    static final long SYS_SCHED_SETATTR = ARM ? 274 : 314;
    static final long SYS_SCHED_GETATTR = ARM ? 275 : 315;

    private Platform() {}

    /** Other C libraries, such as musl, have the same functions on other structures. */
    public static boolean hasGlibc() {
        return Linker.nativeLinker()
                .defaultLookup()
                .find("gnu_get_libc_version")
                .isPresent();
    }
}
