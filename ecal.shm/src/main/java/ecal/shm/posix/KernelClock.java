package ecal.shm.posix;

import ecal.api.core.EcalException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A clock of {@code clock_gettime}, such as that of a network card with PTP. Thread-safe. */
public final class KernelClock implements InstantSource, AutoCloseable {
    private static final Map<String, Integer> NAMED =
            Map.of("CLOCK_REALTIME", 0, "CLOCK_MONOTONIC", 1, "CLOCK_TAI", 11);
    private static final MethodHandle GET_TIME = Downcalls.link(
            "clock_gettime", FunctionDescriptor.of(ValueLayout.JAVA_INT, ValueLayout.JAVA_INT, ValueLayout.ADDRESS));

    private final MemorySegment timespec = Arena.ofAuto().allocate(ValueLayout.JAVA_LONG, 2);
    private final String name;
    private final int id;
    private int descriptor = -1;
    private @Nullable Instant lastReading;

    /** Throws an {@link EcalException} if there is no such clock. */
    public KernelClock(String name) {
        this.name = name;
        if (!NAMED.containsKey(name)) {
            descriptor = open();
        }
        id = NAMED.getOrDefault(name, ~descriptor << 3 | 3);
        try {
            var _ = instant();
        } catch (EcalException e) {
            close();
            throw e;
        }
    }

    /** It stands once it is closed, as its descriptor may be another file's by then. */
    @Override
    public synchronized Instant instant() {
        if (lastReading != null && descriptor < 0 && id < 0) {
            return lastReading;
        }
        int result;
        try {
            result = (int) GET_TIME.invokeExact(id, timespec);
        } catch (Throwable e) {
            throw Downcalls.unchecked(e);
        }
        if (result != 0) {
            throw failure("the kernel does not take it for a clock");
        }
        lastReading = Instant.ofEpochSecond(
                timespec.get(ValueLayout.JAVA_LONG, 0), timespec.get(ValueLayout.JAVA_LONG, Long.BYTES));
        return lastReading;
    }

    @Override
    public synchronized void close() {
        if (descriptor >= 0) {
            FileCalls.close(descriptor);
            descriptor = -1;
        }
    }

    private int open() {
        try {
            int opened = FileCalls.open(Path.of(name).toRealPath().toString(), FileCalls.READ_ONLY, 0);
            if (opened < 0) {
                throw failure(Errno.describe(-opened));
            }
            return opened;
        } catch (IOException | InvalidPathException _) {
            throw failure("there is no such device");
        }
    }

    private EcalException failure(String reason) {
        return new EcalException("Cannot read the clock " + name + " for ecaltime-linuxptp: " + reason
                + "; check linuxptp.device in ecaltime.yaml");
    }
}
