package ecal.shm.file;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import net.openhft.chronicle.bytes.MappedBytesStore;
import net.openhft.chronicle.bytes.MappedFile;
import net.openhft.chronicle.bytes.SyncMode;
import net.openhft.chronicle.core.Jvm;
import net.openhft.chronicle.core.io.BackgroundResourceReleaser;
import net.openhft.chronicle.core.io.ReferenceOwner;
import net.openhft.chronicle.core.shutdown.PriorityHook;

/** Maps files with Chronicle Bytes. */
final class ChronicleMapper {
    /** Chronicle reads these once, as its classes start. */
    private static final Map<String, String> WITHOUT_SIDE_EFFECTS = Map.of(
            // Otherwise it copies ./system.properties or ../system.properties into the JVM's properties.
            "system.properties", "/dev/null",
            // Otherwise it starts a thread that never ends.
            "background.releaser", "false");

    static {
        if (!isUsedByProgram()) {
            startQuietly();
        }
    }

    private ChronicleMapper() {}

    /** Returns the address of a mapping that ends with the arena. */
    static long map(Path path, long length, boolean writable, Arena arena) throws IOException {
        MappedFile file = MappedFile.ofSingle(path.toFile(), length, !writable);
        whenClosed(arena, file::releaseLast);
        file.syncMode(SyncMode.NONE);
        ReferenceOwner owner = ReferenceOwner.temporary("ecal");
        MappedBytesStore store = file.acquireByteStore(owner, 0);
        long address = store.addressForRead(0);
        store.release(owner);
        // The file has reserved its one store, but does not release it on closing, and only that unmaps the memory.
        whenClosed(arena, () -> store.release(file));
        // The mapping outlives its descriptor.
        file.raf().close();
        return address;
    }

    /** Chronicle's queues and maps all need its Wire library. A program that has them keeps the behaviour that it knows. */
    private static boolean isUsedByProgram() {
        try {
            Class.forName("net.openhft.chronicle.wire.Wire", false, ChronicleMapper.class.getClassLoader());
            return true;
        } catch (ClassNotFoundException | LinkageError _) {
            return PriorityHook.getRegisteredHook() != null;
        }
    }

    private static void startQuietly() {
        List<String> unset = WITHOUT_SIDE_EFFECTS.keySet().stream()
                .filter(key -> System.getProperty(key) == null)
                .toList();
        unset.forEach(key -> System.setProperty(key, WITHOUT_SIDE_EFFECTS.get(key)));
        try {
            Jvm.init();
            BackgroundResourceReleaser.releasePendingResources();
            if (!Jvm.getBoolean("background.releaser")) {
                // This shutdown hook would only finish that thread's work, and keeps the class loader alive.
                PriorityHook.clear();
            }
        } finally {
            unset.forEach(System::clearProperty);
        }
    }

    @SuppressWarnings("restricted")
    private static void whenClosed(Arena arena, Runnable action) {
        MemorySegment _ = MemorySegment.NULL.reinterpret(arena, _ -> action.run());
    }
}
