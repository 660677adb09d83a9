package ecal.shm.posix;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;

/**
 * The file calls that Java lacks: locks that belong to a descriptor, {@code fallocate}, and an {@code open} that cannot block. As in
 * the kernel, a negative result is an error number.
 */
public final class FileCalls {
    public static final int READ_ONLY = 0;
    public static final int READ_WRITE = 2;
    public static final int CREATE_NEW = READ_WRITE | 0x40 | 0x80;

    /** The size of a {@code struct flock}. */
    public static final int RANGE_SIZE = 32;

    private static final int O_NONBLOCK = 0x800;
    private static final int O_CLOEXEC = 0x80000;
    private static final int LOCK_EX = 2;
    private static final int LOCK_NB = 4;
    private static final int LOCK_UN = 8;
    private static final int SEEK_END = 2;
    private static final int F_OFD_GETLK = 36;
    private static final int F_OFD_SETLK = 37;
    private static final short F_WRLCK = 1;
    private static final short F_UNLCK = 2;
    private static final int PUNCH_HOLE_KEEP_SIZE = 3;

    private static final Linker.Option ERRNO = Linker.Option.captureCallState("errno");
    private static final long ERRNO_OFFSET =
            Linker.Option.captureStateLayout().byteOffset(MemoryLayout.PathElement.groupElement("errno"));

    private static final MethodHandle OPEN = Downcalls.link(
            "open",
            FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_INT, JAVA_INT),
            ERRNO,
            Linker.Option.firstVariadicArg(2));
    private static final MethodHandle CLOSE = Downcalls.link("close", FunctionDescriptor.of(JAVA_INT, JAVA_INT));
    private static final MethodHandle FCHMOD =
            Downcalls.link("fchmod", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT));
    private static final MethodHandle FLOCK =
            Downcalls.link("flock", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT));
    private static final MethodHandle LSEEK =
            Downcalls.link("lseek", FunctionDescriptor.of(JAVA_LONG, JAVA_INT, JAVA_LONG, JAVA_INT));
    private static final MethodHandle FALLOCATE =
            Downcalls.link("posix_fallocate", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG, JAVA_LONG));

    private static final MethodHandle PUNCH =
            Downcalls.link("fallocate", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT, JAVA_LONG, JAVA_LONG));
    private static final MethodHandle FCNTL = Downcalls.link(
            "fcntl", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT, ADDRESS), Linker.Option.firstVariadicArg(2));

    private FileCalls() {}

    /** Opens without following a link or waiting for the other end of a pipe. A new file gets the mode despite the umask. */
    public static int open(String path, int flags, int mode) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment state = arena.allocate(Linker.Option.captureStateLayout());
            int allFlags = flags | Platform.O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC;
            int descriptor = (int) OPEN.invokeExact(state, arena.allocateFrom(path), allFlags, mode);
            if (descriptor < 0) {
                return -state.get(JAVA_INT, ERRNO_OFFSET);
            }
            if (flags == CREATE_NEW) {
                setMode(descriptor, mode);
            }
            return descriptor;
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    public static void setMode(int descriptor, int mode) {
        try {
            int _ = (int) FCHMOD.invokeExact(descriptor, mode);
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    public static void close(int descriptor) {
        try {
            int _ = (int) CLOSE.invokeExact(descriptor);
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    /** Takes the exclusive {@code flock}, which the kernel releases when its holder dies. */
    public static boolean tryLock(int descriptor) {
        return flock(descriptor, LOCK_EX | LOCK_NB);
    }

    public static void unlock(int descriptor) {
        flock(descriptor, LOCK_UN);
    }

    /** The file's length; negative for what is no regular file. */
    public static long length(int descriptor) {
        try {
            return (long) LSEEK.invokeExact(descriptor, 0L, SEEK_END);
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    /** Extends the file and reserves its pages, so that a full file system is an error now and not a SIGBUS later. */
    public static int allocate(int descriptor, long offset, long length) {
        try {
            int error;
            do {
                error = (int) FALLOCATE.invokeExact(descriptor, offset, length);
            } while (error == Errno.EINTR);
            return -error;
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    /** Gives the memory of a part of the file back, which then reads as zeros. */
    public static void deallocate(int descriptor, long offset, long length) {
        try {
            int _ = (int) PUNCH.invokeExact(descriptor, PUNCH_HOLE_KEEP_SIZE, offset, length);
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    /**
     * Takes or releases the lock of one byte. Like the {@code flock}, it belongs to the descriptor and ends with its
     * process, but the two do not exclude each other.
     *
     * @param range scratch memory of {@link #RANGE_SIZE} bytes
     */
    public static boolean setByteLock(int descriptor, long index, boolean locked, MemorySegment range) {
        return fcntl(descriptor, F_OFD_SETLK, locked ? F_WRLCK : F_UNLCK, index, range);
    }

    /** Whether another descriptor holds the lock of a byte. A failure proves nothing, and so counts as yes. */
    public static boolean isByteLocked(int descriptor, long index, MemorySegment range) {
        return !fcntl(descriptor, F_OFD_GETLK, F_WRLCK, index, range)
                || range.get(ValueLayout.JAVA_SHORT, 0) != F_UNLCK;
    }

    private static boolean fcntl(int descriptor, int command, short type, long index, MemorySegment range) {
        range.fill((byte) 0).set(ValueLayout.JAVA_SHORT, 0, type);
        range.set(JAVA_LONG, 8, index);
        range.set(JAVA_LONG, 16, 1);
        try {
            return (int) FCNTL.invokeExact(descriptor, command, range) == 0;
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    private static boolean flock(int descriptor, int operation) {
        try {
            return (int) FLOCK.invokeExact(descriptor, operation) == 0;
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }
}
