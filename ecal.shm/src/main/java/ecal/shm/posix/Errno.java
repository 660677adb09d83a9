package ecal.shm.posix;

/** The error numbers that this module tells apart. They are equal on both processors. */
public final class Errno {
    public static final int ENOENT = 2;
    public static final int EINTR = 4;
    public static final int EBUSY = 16;
    public static final int EEXIST = 17;
    public static final int ETIMEDOUT = 110;
    public static final int EOWNERDEAD = 130;

    private Errno() {}

    /** The cause and its remedy, in words. */
    public static String describe(int errno) {
        return switch (errno) {
            case 1, 13 -> "permission denied; run as the file's owner, or widen its java.shm_file_mode";
            case ENOENT -> "no such file";
            case 12 -> "out of memory";
            case EEXIST -> "the file exists";
            case 21 -> "it is a directory";
            case 23, 24 -> "too many open files; raise ulimit -n";
            case 27, 28, 122 -> "no space is left; enlarge /dev/shm (for a container, --shm-size)";
            case 30 -> "/dev/shm is read-only";
            case 40 -> "it is a symbolic link";
            default -> "error number " + errno;
        };
    }
}
