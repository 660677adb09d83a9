package ecal.shm.posix;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Mutexes and condition variables that are shared between processes. Results are 0 or an error number. Deadlines are
 * values of {@link System#nanoTime()}, which on Linux is {@code CLOCK_MONOTONIC}.
 */
public final class Pthread {
    private static final int PROCESS_SHARED = 1;
    private static final int ROBUST = 1;
    private static final int CLOCK_MONOTONIC = 1;
    private static final int ATTRIBUTE_SIZE = 8;
    private static final long PAUSE_NANOS = 50_000;

    private static final FunctionDescriptor ON_OBJECT = FunctionDescriptor.of(JAVA_INT, ADDRESS);
    private static final FunctionDescriptor SETTER = FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_INT);
    private static final FunctionDescriptor INITIALIZER = FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS);

    private static final MethodHandle MUTEX_ATTRIBUTES = Downcalls.link("pthread_mutexattr_init", ON_OBJECT);
    private static final MethodHandle MUTEX_SHARED = Downcalls.link("pthread_mutexattr_setpshared", SETTER);
    private static final MethodHandle MUTEX_ROBUST = Downcalls.link("pthread_mutexattr_setrobust", SETTER);
    private static final MethodHandle MUTEX_INIT = Downcalls.link("pthread_mutex_init", INITIALIZER);
    private static final MethodHandle MUTEX_TRY = Downcalls.link("pthread_mutex_trylock", ON_OBJECT);
    private static final MethodHandle MUTEX_UNLOCK = Downcalls.link("pthread_mutex_unlock", ON_OBJECT);
    private static final MethodHandle MUTEX_CONSISTENT = Downcalls.link("pthread_mutex_consistent", ON_OBJECT);
    /** It came with glibc 2.30. */
    private static final @Nullable MethodHandle MUTEX_CLOCK_LOCK = Downcalls.find("pthread_mutex_clocklock")
                    .isEmpty()
            ? null
            : Downcalls.link("pthread_mutex_clocklock", FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_INT, ADDRESS));

    private static final MethodHandle CONDITION_ATTRIBUTES = Downcalls.link("pthread_condattr_init", ON_OBJECT);
    private static final MethodHandle CONDITION_SHARED = Downcalls.link("pthread_condattr_setpshared", SETTER);
    private static final MethodHandle CONDITION_CLOCK = Downcalls.link("pthread_condattr_setclock", SETTER);
    private static final MethodHandle CONDITION_INIT = Downcalls.link("pthread_cond_init", INITIALIZER);
    private static final MethodHandle CONDITION_SIGNAL = Downcalls.link("pthread_cond_signal", ON_OBJECT);
    private static final MethodHandle CONDITION_WAIT =
            Downcalls.link("pthread_cond_timedwait", FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS, ADDRESS));

    private Pthread() {}

    public static void initializeMutex(MemorySegment mutex, boolean robust) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment attributes = arena.allocate(ATTRIBUTE_SIZE, Long.BYTES);
            int _ = (int) MUTEX_ATTRIBUTES.invokeExact(attributes);
            int _ = (int) MUTEX_SHARED.invokeExact(attributes, PROCESS_SHARED);
            if (robust) {
                int _ = (int) MUTEX_ROBUST.invokeExact(attributes, ROBUST);
            }
            int _ = (int) MUTEX_INIT.invokeExact(mutex, attributes);
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    public static void initializeCondition(MemorySegment condition) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment attributes = arena.allocate(ATTRIBUTE_SIZE, Long.BYTES);
            int _ = (int) CONDITION_ATTRIBUTES.invokeExact(attributes);
            int _ = (int) CONDITION_SHARED.invokeExact(attributes, PROCESS_SHARED);
            int _ = (int) CONDITION_CLOCK.invokeExact(attributes, CLOCK_MONOTONIC);
            int _ = (int) CONDITION_INIT.invokeExact(condition, attributes);
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    public static int lock(MemorySegment mutex, long timeoutNanos) {
        while (true) {
            try {
                int result = (int) MUTEX_TRY.invokeExact(mutex);
                return result == Errno.EBUSY ? lockContended(mutex, timeoutNanos) : result;
            } catch (Throwable e) {
                Downcalls.prepareToRepeat(e);
            }
        }
    }

    public static void unlock(MemorySegment mutex) {
        while (true) {
            try {
                int _ = (int) MUTEX_UNLOCK.invokeExact(mutex);
                return;
            } catch (Throwable e) {
                Downcalls.prepareToRepeat(e);
            }
        }
    }

    /** Makes a robust mutex usable again after its holder has died. */
    public static void makeConsistent(MemorySegment mutex) {
        try {
            int _ = (int) MUTEX_CONSISTENT.invokeExact(mutex);
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    /** Can block for ever if a waiter has died. */
    public static void signal(MemorySegment condition) {
        while (true) {
            try {
                int _ = (int) CONDITION_SIGNAL.invokeExact(condition);
                return;
            } catch (Throwable e) {
                Downcalls.prepareToRepeat(e);
            }
        }
    }

    /** The deadline does not bound taking the mutex back. */
    public static int await(MemorySegment condition, MemorySegment mutex, long deadline) {
        try {
            return (int) CONDITION_WAIT.invokeExact(condition, mutex, Timespec.ofThisThread(deadline));
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
    }

    private static int lockContended(MemorySegment mutex, long timeoutNanos) throws Throwable {
        long deadline = System.nanoTime() + timeoutNanos;
        if (MUTEX_CLOCK_LOCK != null && !Thread.currentThread().isVirtual()) {
            return (int) MUTEX_CLOCK_LOCK.invokeExact(mutex, CLOCK_MONOTONIC, Timespec.ofThisThread(deadline));
        }
        // Blocking in the C library would keep the carrier, and an older one would wait by a clock that can jump.
        int result = Errno.EBUSY;
        while (result == Errno.EBUSY && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(PAUSE_NANOS);
            result = (int) MUTEX_TRY.invokeExact(mutex);
        }
        return result == Errno.EBUSY ? Errno.ETIMEDOUT : result;
    }
}
