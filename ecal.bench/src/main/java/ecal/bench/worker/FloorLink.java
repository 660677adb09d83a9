package ecal.bench.worker;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.VarHandle;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Collections;

/**
 * What the machine allows: one shared cache line each way, with no queue. The receiver spins on it, or with {@code
 * wait=futex} sleeps on it.
 */
final class FloorLink implements Link {
    private static final int LINE = 64;
    private static final int PAGE = 4096;
    private static final long SYS_FUTEX = System.getProperty("os.arch").equals("amd64") ? 202 : 98;
    private static final long FUTEX_WAIT = 0;
    private static final long FUTEX_WAKE = 1;
    private static final VarHandle SEQUENCE = ValueLayout.JAVA_LONG.varHandle();

    @SuppressWarnings("restricted")
    private static final MethodHandle SYSCALL = Linker.nativeLinker()
            .downcallHandle(
                    Linker.nativeLinker().defaultLookup().findOrThrow("syscall"),
                    FunctionDescriptor.ofVoid(
                            Collections.nCopies(5, ValueLayout.JAVA_LONG).toArray(ValueLayout[]::new)),
                    Linker.Option.firstVariadicArg(1));

    /** A timespec of 100 ms, since a greeting may never come. */
    private static final MemorySegment TIMEOUT = Arena.global().allocateFrom(ValueLayout.JAVA_LONG, 0, 100_000_000);

    private final Message message;
    private final Exchange exchange;
    private final boolean sleeps;
    private final MemorySegment outgoing;
    private final MemorySegment incoming;
    private long seen;

    FloorLink(Arguments arguments, Message message, Exchange exchange) {
        this.message = message;
        this.exchange = exchange;
        sleeps = arguments.is("wait", "futex");
        MemorySegment file = map(arguments.directory().resolve("floor"));
        outgoing = file.asSlice(arguments.leads() ? 0 : PAGE, LINE);
        incoming = file.asSlice(arguments.leads() ? PAGE : 0, LINE);
        MemorySegment.copy(message.bytes(), Long.BYTES, outgoing, Long.BYTES, LINE - Long.BYTES);
    }

    private static MemorySegment map(Path file) {
        try (FileChannel channel =
                FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            return channel.map(FileChannel.MapMode.READ_WRITE, 0, 2L * PAGE, Arena.global());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The file is private, so it needs no topic. */
    @Override
    public void open(String topic) {}

    @Override
    public boolean send(long sequence, long time, long last) {
        message.stampAllButSequence(outgoing, sequence, time, last);
        SEQUENCE.setRelease(outgoing, 0L, sequence);
        if (sleeps) {
            futex(outgoing, FUTEX_WAKE, 1);
        }
        return true;
    }

    @Override
    public boolean isPolled() {
        return true;
    }

    @Override
    public boolean poll() {
        long sequence = (long) SEQUENCE.getAcquire(incoming, 0L);
        if (sequence == seen) {
            if (sleeps) {
                futex(incoming, FUTEX_WAIT, seen);
            }
            return false;
        }
        seen = sequence;
        exchange.receive(incoming.address(), LINE);
        return true;
    }

    private static void futex(MemorySegment word, long operation, long value) {
        try {
            SYSCALL.invokeExact(SYS_FUTEX, word.address(), operation, value, TIMEOUT.address());
        } catch (Throwable e) {
            throw new IllegalStateException("the futex call failed", e);
        }
    }

    /** The mapping ends with the process. */
    @Override
    public void close() {}
}
