package ecal.shm.file;

import java.io.IOException;
import java.lang.System.Logger.Level;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;

/** A mapped file. Its memory belongs to an arena, so a use after it is unmapped throws and cannot crash the JVM. */
public final class Mapping implements AutoCloseable {
    /** The unit in which native eCAL sizes its files, whatever the size of the kernel's pages. */
    public static final int PAGE = 4096;

    private static volatile boolean useChronicle = canUseChronicle();

    static {
        System.getLogger("ecal")
                .log(Level.DEBUG, "Shared memory is mapped by {0}", useChronicle ? "Chronicle Bytes" : "the JDK");
    }

    private final Arena arena;
    private final MemorySegment memory;
    private final TruncationGuard guard;
    private final AtomicBoolean closed = new AtomicBoolean();

    private Mapping(String name, Arena arena, MemorySegment memory) {
        guard = TruncationGuard.watch(name, memory);
        this.arena = arena;
        this.memory = memory;
        Unmapper.countMapping();
    }

    /** Maps payload: a file of our own for writing, or anyone's for reading. */
    public static Mapping ofPayload(ShmFile file, long length, boolean writable) {
        // Chronicle takes several times as long, which shows when a thousand topics connect.
        return map(file, length, writable, useChronicle && !Unmapper.hasMany());
    }

    /** Maps a file for writing whose length has a meaning to others; Chronicle would round it up to a page. */
    public static Mapping exactly(ShmFile file, long length) {
        return map(file, length, true, false);
    }

    public MemorySegment memory() {
        return memory;
    }

    /** For memory that no atomic update or C function touches, and whose user watches the file's length itself. */
    public Mapping unguarded() {
        guard.end();
        return this;
    }

    public TruncationGuard guard() {
        return guard;
    }

    @Override
    public void close() {
        guard.end();
        if (!closed.getAndSet(true)) {
            Unmapper.close(arena, memory.byteSize());
        }
    }

    @SuppressWarnings({"restricted", "MustBeClosedChecker"}) // The mapping owns the arena.
    private static Mapping map(ShmFile file, long length, boolean writable, boolean chronicle) {
        Arena arena = Arena.ofShared();
        // A file channel closes itself on an interrupted thread.
        boolean interrupted = Thread.interrupted();
        try {
            long address = chronicle
                    ? ChronicleMapper.map(file.descriptorPath(), length, writable, arena)
                    : mapWithJdk(file.descriptorPath(), length, writable, arena);
            // Both mappers yield the same class of segment, which keeps every access to it monomorphic.
            MemorySegment memory = MemorySegment.ofAddress(address).reinterpret(length, arena, null);
            return new Mapping(file.name(), arena, writable ? memory : memory.asReadOnly());
        } catch (LinkageError e) {
            arena.close();
            if (!chronicle) {
                throw e;
            }
            // A JDK that denies Unsafe by default says so only when it is tried.
            useChronicle = false;
            return map(file, length, writable, false);
        } catch (OutOfMemoryError e) {
            arena.close();
            throw e;
        } catch (IOException | RuntimeException e) {
            arena.close();
            if (Thread.currentThread().isInterrupted()) {
                return map(file, length, writable, chronicle);
            }
            throw ShmFile.failure("map", file.name(), e.toString());
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static long mapWithJdk(Path path, long length, boolean writable, Arena arena) throws IOException {
        Set<StandardOpenOption> options =
                writable ? Set.of(StandardOpenOption.READ, StandardOpenOption.WRITE) : Set.of(StandardOpenOption.READ);
        try (FileChannel channel = FileChannel.open(path, options)) {
            FileChannel.MapMode mode = writable ? FileChannel.MapMode.READ_WRITE : FileChannel.MapMode.READ_ONLY;
            return channel.map(mode, 0, length, arena).address();
        }
    }

    /** Finds out whether the JVM has the flags that Chronicle needs, without initialising any class of Chronicle's. */
    private static boolean canUseChronicle() {
        Module chronicle;
        try {
            chronicle = Class.forName("net.openhft.chronicle.core.OS", false, Mapping.class.getClassLoader())
                    .getModule();
        } catch (ClassNotFoundException | LinkageError _) {
            return false;
        }
        try {
            Class.forName("jdk.internal.ref.Cleaner", false, null);
        } catch (ClassNotFoundException _) { // Chronicle names it, and JDK 26 has it no more.
            return false;
        }
        Module base = Object.class.getModule();
        return !"deny".equals(System.getProperty("sun.misc.unsafe.memory.access"))
                && base.isOpen("java.lang.reflect", chronicle)
                && base.isOpen("sun.nio.ch", chronicle)
                && base.isExported("jdk.internal.ref", chronicle);
    }
}
